import { findProgram } from '../../platform/host/programs.js';
import { findBinaries, requireBinaries, unpackedHome } from '../../platform/store/cluster/binaries.js';
import { downloadPostgres } from '../../platform/store/cluster/download.js';
import { clusterMajor } from '../../platform/store/cluster/layout.js';
import { type Command, UsageError } from '../command.js';

export const command: Command = {
  summary: "Download the distribution's PostgreSQL, if this host has none",
  usage: ['get-postgres'],
  async run({ args, out, loadSettings }) {
    if (args.length > 0) throw new UsageError('get-postgres takes only flags');
    const { DATABASE_URL: url, POSTGRES_BIN_DIR: configured, STATE_DIR: stateDir } = loadSettings().settings;
    if (url !== '')
      return out.result({ bin_dir: null, downloaded: false }, () =>
        out.line('DATABASE_URL is set, so none is needed'),
      );

    const search = { configured, major: clusterMajor(stateDir) };
    const found = await findBinaries(search);
    const downloaded = found === undefined && configured === '' && findProgram('apt-get') !== undefined;
    if (downloaded) {
      out.note(
        `This host has no PostgreSQL server. Unpacking the one that apt offers into ${unpackedHome()}`,
      );
      // Under root, the database's account must be able to run it.
      process.umask(0o022);
      await downloadPostgres(search.major);
    }
    const folder = found ?? (await requireBinaries(search));
    out.result({ bin_dir: folder, downloaded }, () => out.line(`PostgreSQL is in ${folder}`));
  },
};
