const NEWLINE = 0x0a;
/** A longer line is broken, so that output without line ends needs no more memory than this. */
const MAX_LINE_BYTES = 64 * 1024;

/** Cuts a stream of bytes into whole lines that start with a prefix, so that several can share one output. */
export class PrefixedLines {
  readonly #prefix: Buffer;
  #rest: Buffer = Buffer.alloc(0);

  constructor(prefix: string) {
    this.#prefix = Buffer.from(prefix);
  }

  /** The lines that these bytes complete. */
  add(bytes: Uint8Array): Buffer {
    const pieces: Buffer[] = [];
    let rest = Buffer.concat([this.#rest, bytes]);
    for (;;) {
      const end = rest.subarray(0, MAX_LINE_BYTES + 1).indexOf(NEWLINE);
      if (end === -1 && rest.length <= MAX_LINE_BYTES) break;
      pieces.push(...this.#line(rest.subarray(0, end === -1 ? MAX_LINE_BYTES : end)));
      rest = rest.subarray(end === -1 ? MAX_LINE_BYTES : end + 1);
    }
    this.#rest = Buffer.from(rest);
    return Buffer.concat(pieces);
  }

  /** A last line that has no end of its own. */
  end(): Buffer {
    return Buffer.concat(this.#rest.length > 0 ? this.#line(this.#rest) : []);
  }

  #line(text: Buffer): Buffer[] {
    return [this.#prefix, text, Buffer.of(NEWLINE)];
  }
}
