import { z } from 'zod';
import { errorMessage, Refusal } from '../../../common/errors.js';
import type { ChangeOrder, Services } from '../../../features/services/services.js';
import type { Service, ServiceVerb } from '../../../platform/host/services/types.js';
import { type Action, action, type SysadmClass } from '../declare.js';
import { flag } from './lifepreserver/arguments.js';
import { oneOrMore } from './one-or-more.js';

const MAX_SERVICES = 200;

const changeInput = z.object({ services: oneOrMore(MAX_SERVICES), force: flag.default(false) });

function render({ name, variable, path, description, startup, state }: Service): object {
  return {
    name,
    tag: variable,
    path,
    description,
    is_enabled: String(startup === 'enabled'),
    is_running: String(state === 'running'),
    state,
  };
}

/** A name that is wrong refuses all. One that fails does not keep the others from their turn. */
async function changeAll(
  services: Services,
  names: string[],
  order: ChangeOrder,
  key: string,
): Promise<object> {
  for (const name of names) await services.check(name, order);
  const done: string[] = [];
  const faults: string[] = [];
  for (const name of names) {
    try {
      await services.change(name, order);
      done.push(name);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      faults.push(`${name}: ${errorMessage(error)}`);
    }
  }
  if (faults.length === 0) return { [key]: done };
  const others = done.length > 0 ? [`It worked for ${done.join(', ')}`] : [];
  throw new Refusal('failedDependency', [...faults, ...others].join('\n'), { extra: { [key]: done } });
}

export function servicesClass(services: Services): SysadmClass {
  const changing = (verb: ServiceVerb, key: string, summary: string): Action =>
    action({
      level: 'admin',
      writes: true,
      input: changeInput,
      audit: { summary, object: (input) => input.services.join(', '), show: ['services'] },
      run: ({ services: names, force }, { caller }) =>
        changeAll(services, [...new Set(names)], { verb, force, username: caller.username }, key),
    });

  return {
    path: 'sysadm/services',
    available: () => services.isAvailable,
    actions: {
      list_services: action({
        level: 'audit',
        writes: false,
        input: z.object({}),
        async run() {
          const all = await services.list();
          return { services: Object.fromEntries(all.map((service) => [service.name, render(service)])) };
        },
      }),
      start: changing('start', 'services_started', 'Start a service'),
      stop: changing('stop', 'services_stopped', 'Stop a service'),
      restart: changing('restart', 'services_restarted', 'Restart a service'),
      enable: changing('enable', 'services_enabled', 'Enable a service'),
      disable: changing('disable', 'services_disabled', 'Disable a service'),
    },
  };
}
