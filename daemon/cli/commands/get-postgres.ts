import { findProgram } from '../../platform/host/programs.js';
import { findBinaries, requireBinaries, unpackedHome } from '../../platform/store/cluster/binaries.js';
import { downloadPostgres } from '../../platform/store/cluster/download.js';
import { clusterMajor } from '../../platform/store/cluster/layout.js';
import type { Command } from '../command.js';

export const command: Command = {
  summary: "Download the distribution's PostgreSQL, if this host has none",
  details: 'It comes through apt, and is unpacked and not installed, so root is not needed.',
  settings: ['DATABASE_URL', 'POSTGRES_BIN_DIR'],
  async run({ out, loadSettings }) {
    const { settings } = loadSettings();
    const { DATABASE_URL: url, POSTGRES_BIN_DIR: configured, STATE_DIR: stateDir } = settings;
    if (url !== '')
      return out.result({ bin_dir: null, downloaded: false }, () =>
        out.line('DATABASE_URL is set, so none is needed'),
      );

    const { planStart } = await import('../../platform/store/backup/recovery/plan.js');
    const plan = await planStart(settings).catch(() => undefined);
    if (plan?.step === 'move')
      return out.result({ bin_dir: plan.binDir, downloaded: false }, () =>
        out.line(`PostgreSQL ${plan.to} is in ${plan.binDir}; the next start moves the database to it`),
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
