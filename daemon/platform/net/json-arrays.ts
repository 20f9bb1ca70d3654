/** With its header, a frame of this size fills one TLS record, and fits the buffer that uWebSockets.js writes from. */
export const MAX_ARRAY_BYTES = 16_000;

/** Packs JSON texts, in order, into as few JSON arrays as the limit allows. One that is over it gets its own. */
export function packIntoArrays(messages: readonly string[]): string[] {
  const groups: string[][] = [];
  let room = 0;
  for (const message of messages) {
    // It is followed by a comma or the closing bracket.
    const bytes = Buffer.byteLength(message) + 1;
    if (bytes > room) {
      groups.push([]);
      room = MAX_ARRAY_BYTES - 1;
    }
    room -= bytes;
    groups.at(-1)?.push(message);
  }
  return groups.map((group) => `[${group.join()}]`);
}
