import { randomBytes } from 'node:crypto';

/** For a job that nobody named: `zpool-3f9c01d2e4` reads better in a list or an alert than a UUID. */
export function nameAfter(command = ''): string {
  const [program = ''] = command.trimStart().split(/\s/, 1);
  const stem = /[\w.-]*$/.exec(program.slice(-30))?.[0] || 'job';
  return `${stem}-${randomBytes(5).toString('hex')}`;
}
