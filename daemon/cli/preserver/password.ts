import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';

/** The first line of standard input. A terminal is prompted, and does not show what is typed. */
export function readPassword(prompt: string): Promise<string> {
  const terminal = process.stdin.isTTY;
  const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() });
  const lines = createInterface({ input: process.stdin, output: nowhere, terminal });
  if (terminal) process.stderr.write(prompt);
  return new Promise<string>((resolve, reject) => {
    lines.once('line', resolve);
    lines.once('close', () => reject(new Error('No password was given')));
  }).finally(() => {
    lines.close();
    if (terminal) process.stderr.write('\n');
  });
}
