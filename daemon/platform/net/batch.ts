const FINAL_TEXT_FRAME = 0x81;

export function headerLength(payloadLength: number): number {
  if (payloadLength < 126) return 2;
  return payloadLength < 65_536 ? 4 : 10;
}

/** Messages that go to many sockets. They are encoded and framed once, however many sockets there are. */
export class Batch {
  /** All messages as WebSocket text frames (RFC 6455, 5.2), back to back. */
  readonly frames: Buffer;
  /** Each message's bytes, as views into `frames`. */
  readonly payloads: readonly Buffer[];

  constructor(messages: readonly string[]) {
    const lengths = messages.map((message) => Buffer.byteLength(message));
    const frames = Buffer.allocUnsafe(
      lengths.reduce((sum, length) => sum + headerLength(length) + length, 0),
    );
    let offset = 0;
    this.frames = frames;
    this.payloads = messages.map((message, index) => {
      const length = lengths[index] ?? 0;
      const start = offset + headerLength(length);
      frames[offset] = FINAL_TEXT_FRAME;
      if (length < 126) {
        frames[offset + 1] = length;
      } else if (length < 65_536) {
        frames[offset + 1] = 126;
        frames.writeUInt16BE(length, offset + 2);
      } else {
        frames[offset + 1] = 127;
        frames.writeBigUInt64BE(BigInt(length), offset + 2);
      }
      offset = start + frames.write(message, start);
      return frames.subarray(start, offset);
    });
  }
}
