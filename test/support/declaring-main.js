// The whole daemon, which serves every SysAdm class whatever the host lacks, and logs their declarations.
import { startDaemon } from '../../dist/app/daemon.js';
import { loadSettings } from '../../dist/platform/config/load.js';
import { runService } from '../../dist/platform/process/service.js';

async function start(context) {
  const { sysadm } = await startDaemon(context);
  for (const declared of sysadm.classes) delete declared.available;
  const actions = sysadm.classes.flatMap(({ path, actions }) =>
    Object.entries(actions).map(([name, { level, writes }]) => ({ path, name, level, writes })),
  );
  context.log.info({ actions }, 'Declared');
}

process.exit(await runService({ name: 'deckhand', loadSettings: () => loadSettings({}), start }));
