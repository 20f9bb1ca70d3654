// A login shell's start-up files may print anything, with or without a newline. A line of our own shows where it ends.
const MARKER = 'deckhand-output-follows';
const MARKER_LINE = Buffer.from(`${MARKER}\n`);

/** The quotes keep the marker out of the command line, which a shell may echo. */
export function framed(line: string): string {
  return `echo ${MARKER.replace('-', "''-")}; ${line}`;
}

/** Undefined when the shell never came to the command. */
export function unframe(output: string): string | undefined {
  const at = output.indexOf(`${MARKER}\n`);
  return at < 0 ? undefined : output.slice(at + MARKER_LINE.length);
}

/** The same for a stream. `hasBegun` resolves as it is read. */
export function afterGreeting(
  chunks: AsyncIterable<Buffer>,
): AsyncIterable<Buffer> & { readonly hasBegun: Promise<boolean> } {
  let settle: (hasBegun: boolean) => void;
  return {
    hasBegun: new Promise((resolve) => (settle = resolve)),
    async *[Symbol.asyncIterator]() {
      let greeting: Buffer | undefined = Buffer.alloc(0);
      try {
        for await (const chunk of chunks) {
          if (greeting === undefined) {
            yield chunk;
            continue;
          }
          greeting = Buffer.concat([greeting.subarray(-MARKER_LINE.length), chunk]);
          const at = greeting.indexOf(MARKER_LINE);
          if (at < 0) continue;
          const first = greeting.subarray(at + MARKER_LINE.length);
          greeting = undefined;
          settle(true);
          if (first.length > 0) yield first;
        }
      } finally {
        settle(false);
      }
    },
  };
}
