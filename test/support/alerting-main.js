// A daemon of the core, /api, alerts and the fleet alone, whose built-in alerts a test raises over HTTP.
import { z } from 'zod';
import { loadSettings } from '../../dist/platform/config/load.js';
import { CertificateWatcher } from '../../dist/platform/net/certificate.js';
import { chooseEngine } from '../../dist/platform/net/choose-engine.js';
import { startAlerts } from '../../dist/app/alerts.js';
import { startApi } from '../../dist/app/api.js';
import { startFleet } from '../../dist/app/fleet.js';
import { startCore } from '../../dist/app/start-core.js';
import { startLocal, startStore } from '../../dist/app/start-store.js';
import { writeAddress } from '../../dist/platform/process/address-file.js';
import { openPorts } from '../../dist/platform/process/open-ports.js';
import { runService } from '../../dist/platform/process/service.js';

/** JSON has no functions, so `absent` comes as verdicts by key. */
function revive(argument) {
  return argument?.absent ? { ...argument, absent: ({ key }) => argument.absent[key] } : argument;
}

function addTestRoute({ store, machine, log }, api, alerts) {
  const inTransaction = (method, args, end) =>
    store.write(async (tx) => {
      if (end === 'crash') tx.afterCommit(() => process.kill(process.pid, 'SIGKILL'));
      await alerts.within(tx)[method](...args);
      if (end === 'rollback') throw new Error('Rolled back');
    });
  api.addRoutes([
    {
      ...{ method: 'POST', path: '/api/subject', level: 'admin', summary: 'Call a method of Alerts' },
      body: z.object({ method: z.string(), args: z.array(z.unknown()), end: z.string().optional() }),
      response: z.object({}),
      handle: async ({ body: { method, args, end } }) => ({
        machineId: machine.id,
        result: await (end
          ? inTransaction(method, args.map(revive), end)
          : alerts[method](...args.map(revive))),
      }),
    },
  ]);
  alerts.defineAction('__mend', {
    level: 'admin',
    async run({ key, data }, { username }) {
      if (data.failure) throw new Error(data.failure);
      log.info(`${username} fixed ${key}`);
      await alerts.clear(key);
    },
  });
}

/** A way in that needs no key, and so no database. */
function addOpenRoute({ router }, alerts) {
  router.mount('/call', async (request) => {
    const { method, args } = JSON.parse(await request.body(2 ** 20));
    await alerts[method](...args.map(revive));
    return { status: 204, headers: {} };
  });
}

async function start(context) {
  const { settings, log, lifecycle } = context;
  const local = await startLocal(context);
  const certificate = await CertificateWatcher.open(settings, log);
  const core = await startCore({ ...context, ...(await startStore(context, local)) }, certificate);
  const apiPart = await startApi(core);
  const { alerts } = await startAlerts(core, apiPart);
  await startFleet(core, { ...apiPart, alerts });
  addTestRoute(core, apiPart.api, alerts);
  addOpenRoute(core, alerts);
  await lifecycle.ready();
  const urls = await openPorts(context, {
    engine: await chooseEngine('node'),
    site: core.router,
    certificate,
  });
  writeAddress(settings.STATE_DIR, { pid: process.pid, urls, pin: certificate.pin });
}

process.exit(await runService({ name: 'deckhand', loadSettings: () => loadSettings({}), start }));
