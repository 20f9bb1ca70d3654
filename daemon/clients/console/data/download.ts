import type { TransportResponse } from '../../library/transport.js';

const KEEP_URL_MS = 60_000;

function fileNameOf(response: TransportResponse): string | undefined {
  const header = response.header('content-disposition') ?? '';
  const encoded = /filename\*=UTF-8''([^;]+)/i.exec(header)?.[1];
  return encoded === undefined ? /filename="([^"]+)"/.exec(header)?.[1] : decodeURIComponent(encoded);
}

/** Saves an answer as a file, and only if all of it came. A plain link could not carry the login. */
export async function saveResponse(response: TransportResponse, name = fileNameOf(response)): Promise<void> {
  const chunks = response.body[Symbol.asyncIterator]();
  // As a stream, so that the browser may put a large file on disk as it comes.
  const stream = new ReadableStream<Uint8Array>({
    async pull(controller) {
      const next = await chunks.next();
      if (next.done) controller.close();
      else controller.enqueue(next.value);
    },
  });
  const file = await new Response(stream, { headers: { 'Content-Type': 'application/octet-stream' } }).blob();
  const link = Object.assign(document.createElement('a'), {
    href: URL.createObjectURL(file),
    download: name ?? '',
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEEP_URL_MS);
}
