import { open, stat } from 'node:fs/promises';
import { TAIL_BYTES } from './protocol.js';
import type { Job, Output } from './types.js';

/** Keeps the event of a long chain well below what a subscriber may fall behind. */
const MAX_EVENT_BYTES = 512 * 1024;

/** What a text costs on the wire, where a NUL takes six bytes. */
export function jsonBytes(text: string): number {
  return Buffer.byteLength(JSON.stringify(text));
}

function isContinuation(byte: number | undefined): boolean {
  return byte !== undefined && byte >> 6 === 0b10;
}

/** The length without a last UTF-8 character whose other bytes are still to come. */
function wholeLength(bytes: Buffer): number {
  let lead = bytes.length - 1;
  while (bytes.length - lead < 3 && isContinuation(bytes[lead])) lead--;
  const needed = Math.clz32(~((bytes[lead] ?? 0) << 24));
  return needed > bytes.length - lead && needed <= 4 ? lead : bytes.length;
}

/** A log that is lost or cut short, as after a power failure, must not keep its job from finishing. */
async function readBytes(path: string, start: number, end: number): Promise<Buffer> {
  const buffer = Buffer.allocUnsafe(end - start);
  const file = end > start ? await open(path).catch(() => undefined) : undefined;
  const read = await file?.read(buffer, 0, buffer.length, start).catch(() => undefined);
  await file?.close();
  return buffer.subarray(0, read?.bytesRead ?? 0);
}

/** The newest `limit` bytes of a range of the log, cut between characters. */
export async function readOutput(
  path: string,
  range: Omit<Output, 'text'>,
  { limit, isGrowing = false }: { limit: number; isGrowing?: boolean },
): Promise<Output> {
  const from = Math.max(range.start, range.end - limit);
  const bytes = await readBytes(path, from, range.end);
  let skipped = 0;
  while (from > range.start && skipped < 3 && isContinuation(bytes[skipped])) skipped++;
  const length = Math.max(skipped, isGrowing ? wholeLength(bytes) : bytes.length);
  const text = bytes.toString('utf8', skipped, length);
  return { step: range.step, text, start: from + skipped, end: from + length };
}

/** The end of a log that may still grow. */
export async function readLogEnd(path: string): Promise<string> {
  const end = (await stat(path).catch(() => undefined))?.size ?? 0;
  return (await readOutput(path, { step: 0, start: 0, end }, { limit: TAIL_BYTES, isGrowing: true })).text;
}

/** The end of each ended command's output. Where they would be too large, the earlier commands go without. */
export async function readEndedOutputs(path: string, { steps }: Job): Promise<Output[]> {
  const outputs: Output[] = [];
  let room = MAX_EVENT_BYTES;
  for (const [step, { logStart: start, logEnd: end }] of [...steps.entries()].reverse()) {
    if (end === undefined) continue;
    const output = await readOutput(path, { step, start, end }, { limit: room > 0 ? TAIL_BYTES : 0 });
    room -= jsonBytes(output.text);
    outputs.unshift(room >= 0 ? output : { step, text: '', start: end, end });
  }
  return outputs;
}
