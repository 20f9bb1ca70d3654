import { execa } from 'execa';
import { childEnvironment, findProgram } from '../programs.js';
import { ProgramFailed, ProgramMissing } from '../run.js';

const TIMEOUT_MS = 60_000;

/** The sections of all sources. Debian's lists are some 50 MB, so they are read as a stream. */
export async function listAvailableSections(environment: Record<string, string>): Promise<string[]> {
  const program = findProgram('apt-cache');
  if (program === undefined) throw new ProgramMissing('apt-cache');
  const child = execa(program, ['dumpavail'], {
    env: { ...childEnvironment(), LC_ALL: 'C', ...environment },
    extendEnv: false,
    stdin: 'ignore',
    buffer: { stdout: false },
    timeout: TIMEOUT_MS,
    reject: false,
  });
  const sections = new Set<string>();
  let rest = '';
  child.stdout.on('data', (chunk: Buffer) => {
    const text = rest + chunk.toString('latin1');
    const end = text.lastIndexOf('\n') + 1;
    for (const [, section = ''] of text.slice(0, end).matchAll(/^Section: (\S+)/gm)) sections.add(section);
    rest = text.slice(end);
  });
  const { exitCode = -1, stderr, originalMessage = '' } = await child;
  if (exitCode === 0) return [...sections];
  throw new ProgramFailed('apt-cache', { stdout: '', stderr: stderr || originalMessage, exitCode });
}
