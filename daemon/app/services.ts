import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readBootIds } from '../features/jobs/identity.js';
import { RESTART_ACTION } from '../features/services/alerts.js';
import { Services } from '../features/services/services.js';
import { ServiceWatch } from '../features/services/watch.js';
import type { RcRecord } from '../platform/host/services/rc-memory.js';
import type { ServiceManager } from '../platform/host/services/types.js';
import { restartSoon } from '../platform/process/restart-soon.js';
import { serviceRoutes } from '../servers/api/routes/services.js';
import { servicesClass } from '../servers/sysadm/classes/services.js';
import type { AlertsDeps } from './alerts.js';
import type { ApiDeps } from './api.js';
import type { Core } from './core.js';

const RC_RECORD = 'rc-services';

async function chooseManager({ settings, local }: Core): Promise<ServiceManager | undefined> {
  const choice = settings.SERVICE_MANAGER;
  if (choice === 'rc' || (choice === 'auto' && process.platform === 'freebsd')) {
    const [{ Rc }, { RcMemory }, [boot = '']] = await Promise.all([
      import('../platform/host/services/rc.js'),
      import('../platform/host/services/rc-memory.js'),
      readBootIds(),
    ]);
    const memory = new RcMemory(boot, local.get<RcRecord>(RC_RECORD), (record) =>
      local.set(RC_RECORD, record),
    );
    return new Rc(memory, join(settings.STATE_DIR, 'service-output'));
  }
  // The test of sd_booted(3): a container may have systemctl and no systemd.
  if (choice === 'systemd' || (choice === 'auto' && existsSync('/run/systemd/system')))
    return new (await import('../platform/host/services/systemd.js')).Systemd();
  return undefined;
}

export async function startServices(core: Core, { api, alerts }: ApiDeps & AlertsDeps): Promise<void> {
  const { settings, sysadm, lifecycle, log } = core;
  const manager = await chooseManager(core);
  const watch = new ServiceWatch(alerts);
  const services = new Services({
    manager,
    watch,
    restartDaemon: (username) => restartSoon(core, username),
    warn: (message) => log.warn(message),
  });

  sysadm.addClass(servicesClass(services));
  api.addRoutes(serviceRoutes(services));
  alerts.defineAction(RESTART_ACTION, {
    level: 'admin',
    async run({ data }, { username }) {
      if (typeof data.service !== 'string') throw new Error('The alert has no "service" in its data');
      // Only what is down already may skip the guard.
      const force = (await services.find(data.service)).state === 'failed';
      await services.change(data.service, { verb: 'restart', username, force });
    },
  });

  let timer: NodeJS.Timeout | undefined;
  const startPolls = (): void => {
    clearInterval(timer);
    const seconds = settings.SERVICE_POLL_SECONDS;
    if (manager && seconds > 0) timer = setInterval(() => void watch.poll(manager), seconds * 1000);
    else void watch.forgetAlerts();
  };
  lifecycle.onReady(startPolls);
  lifecycle.onReload(startPolls);
  lifecycle.onStop(() => clearInterval(timer));
}
