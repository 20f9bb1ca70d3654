import { type Command, textFlag } from '../../command.js';
import { connected } from '../../connection.js';
import { attachToJob } from '../../jobs.js';
import { addressOf, DATASET_FLAG, fullPath } from '../../preserver/file-address.js';

export const command: Command = {
  summary: 'Bring a file or folder back from a snapshot',
  details:
    'It keeps owners, modes, times, links and extended attributes, and overwrites nothing unless told to.',
  args: '<file>',
  flags: {
    from: { value: 'SNAPSHOT', help: 'In place of the newest snapshot that has it' },
    to: { value: 'FILE', help: 'The path that it gets, in place of its own' },
    overwrite: { help: 'Replace a file that is there; a folder that is there is renamed' },
    dataset: DATASET_FLAG,
  },
  run: connected((invocation, word: string) => async (client) => {
    const [{ out, flags }, from, to] = [invocation, textFlag(invocation, 'from'), textFlag(invocation, 'to')];
    const [snapshot, named] = from?.split('@').reverse() ?? [];
    const address = addressOf(invocation, word);
    if (named) {
      const query = new URLSearchParams({ ...address, before: snapshot ?? '' }).toString();
      const { dataset } = await client.api('GET', `/api/snapshots/versions?${query}`);
      if (dataset !== named) throw new Error(`That path is in ${dataset}, not in ${named}`);
    }
    const request = {
      ...address,
      snapshot,
      to: to && fullPath(invocation, to),
      overwrite: flags.overwrite === true,
    };
    const job = await client.api('POST', '/api/snapshots/restore', request);
    if (!out.isJson) out.note(`From ${String(job.metadata.dataset)}@${String(job.metadata.snapshot)}`);
    return attachToJob(client, job, out);
  }),
};
