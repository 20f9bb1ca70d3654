const MAX_PARTS = 100;
const MAX_HEADER_BYTES = 2048;
/** Enough for `false`; a longer value is only compared, and never used. */
const MAX_VALUE_BYTES = 16;

/**
 * The names of a multipart body's fields that are no files, each with the start of its value. It only skips from
 * boundary to boundary, since the handler has the whole upload parsed off the event loop.
 */
export function multipartFields(body: Buffer, contentType: string): [string, string][] {
  const boundary = /^multipart\/form-data\s*;.*?\bboundary=(?:"([^"]+)"|([^\s;]+))/i.exec(contentType);
  if (boundary === null) return [];
  const delimiter = `--${boundary[1] ?? boundary[2]}\r\n`;
  const fields: [string, string][] = [];
  let start = body.indexOf(delimiter);
  for (let parts = 0; start !== -1 && parts < MAX_PARTS; parts++) {
    const [head = '', value] = body.toString('latin1', start, start + MAX_HEADER_BYTES).split('\r\n\r\n', 2);
    const disposition = /^content-disposition:(.*)$/im.exec(head)?.[1] ?? '';
    const name = /;\s*name="?([^";]*)/i.exec(disposition)?.[1];
    if (name !== undefined && !/;\s*filename\*?=/i.test(disposition))
      fields.push([name, value?.slice(0, MAX_VALUE_BYTES).split('\r\n')[0] ?? '']);
    start = body.indexOf(delimiter, start + delimiter.length);
  }
  return fields;
}

/** The fields of a body that its route does not read: JSON under any media type, a form, or nothing. */
export function strayFields(body: Buffer, contentType: string): [string, unknown][] {
  if (/^multipart\//i.test(contentType)) return multipartFields(body, contentType);
  const text = body.toString().trim();
  if (!text.startsWith('{')) return [...new URLSearchParams(text)];
  try {
    return Object.entries(JSON.parse(text) as object);
  } catch {
    // As when a shell has eaten the quotes.
    return [...text.matchAll(/([\w-]{1,64})["']? ?:/g)].map(([, name = '']) => [name, true]);
  }
}
