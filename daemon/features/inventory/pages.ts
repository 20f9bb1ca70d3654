import { setImmediate as nextTurn } from 'node:timers/promises';

/** JSON arrays in UTF-8, each small enough for one turn of the event loop. They pass between threads uncopied. */
export type Pages = readonly Uint8Array[];

const PAGE_LENGTH = 64 * 1024;

export function toPages(entries: Iterable<unknown>): Pages {
  const encoder = new TextEncoder();
  const pages: Uint8Array[] = [];
  let page = '';
  for (const entry of entries) {
    page += `${page === '' ? '[' : ','}${JSON.stringify(entry)}`;
    if (page.length < PAGE_LENGTH) continue;
    pages.push(encoder.encode(`${page}]`));
    page = '';
  }
  return page === '' ? pages : [...pages, encoder.encode(`${page}]`)];
}

export function pageText(page: Uint8Array): string {
  return Buffer.from(page.buffer, page.byteOffset, page.length).toString();
}

export function parsePage<Entry>(page: Uint8Array): Entry[] {
  return JSON.parse(pageText(page)) as Entry[];
}

/** Lets other work run between the pages. */
export async function* parsePages<Entry>(pages: Pages): AsyncGenerator<Entry[]> {
  for (const page of pages) {
    yield parsePage<Entry>(page);
    await nextTurn();
  }
}
