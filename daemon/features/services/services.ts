import { setTimeout as delay } from 'node:timers/promises';
import { errorMessage, Refusal } from '../../common/errors.js';
import { type Phrase, phrase, quote, renderPhrase } from '../../common/phrase.js';
import { shareCalls } from '../../common/shared-call.js';
import {
  type Service,
  SERVICE_NAME,
  type ServiceLog,
  type ServiceManager,
  type ServiceVerb,
} from '../../platform/host/services/types.js';
import { askHost } from '../packages/host-failure.js';
import { isOwnService, warningAbout } from './guard.js';
import type { ServiceWatch } from './watch.js';

export const MAX_LOG_LINES = 1000;
const MAX_LINE_LENGTH = 2000;
/** A start succeeds once the program is launched. This much later it has read its config, and may have given up. */
const SETTLE_MS = 500;
/** Lets the answer leave, also by way of another daemon. */
const OWN_STOP_DELAY_MS = 1000;

export interface ServicesDeps {
  /** Undefined on a host that has none, or where it is switched off. */
  readonly manager: ServiceManager | undefined;
  readonly watch: ServiceWatch;
  /** Restarts this daemon, unless its settings are such that it would not come back. */
  restartDaemon(username: string): Promise<void>;
  /** For a failure that comes after the answer. */
  warn(message: string): void;
}

export interface ChangeOrder {
  readonly verb: ServiceVerb;
  readonly username: string;
  readonly force?: boolean;
}

/** Why a change that the service manager accepted has not had its effect. */
function shortfall(verb: ServiceVerb, { name, state, startup, detail }: Service): Phrase | undefined {
  if (verb === 'enable' || verb === 'disable') {
    return (startup === 'enabled') === (verb === 'enable')
      ? undefined
      : phrase`The setting was written, but something else decides whether ${name} starts at boot`;
  }
  if (state === 'unknown') return phrase`The state of ${name} is unknown: ${detail}`;
  if (verb === 'stop') return state === 'running' ? phrase`${name} is still running` : undefined;
  return state === 'failed' ? phrase`${name} was started, but has failed: ${detail}` : undefined;
}

/** The host's services. Nothing here needs the database, which may be the very service to restart. */
export class Services {
  readonly #deps: ServicesDeps;
  /** By the count of changes, since a listing that began before a change may not show it. */
  readonly #list = shareCalls<number, Service[]>(() => askHost(this.#manager().list()));
  readonly #find = shareCalls((name: string) => askHost(this.#manager().find(name)));
  #changes = 0;

  constructor(deps: ServicesDeps) {
    this.#deps = deps;
  }

  get isAvailable(): boolean {
    return this.#deps.manager !== undefined;
  }

  async list(): Promise<Service[]> {
    return (await this.#list(this.#changes)).toSorted((a, b) => (a.name < b.name ? -1 : 1));
  }

  async find(name: string): Promise<Service> {
    return found(name, SERVICE_NAME.test(name) ? await this.#find(name) : undefined);
  }

  async readLog(name: string, lines: number): Promise<ServiceLog[]> {
    const logs = await askHost(this.#manager().readLog(await this.find(name), lines));
    const shorten = (line: string): string =>
      line.length > MAX_LINE_LENGTH ? `${line.slice(0, MAX_LINE_LENGTH)}…` : line;
    return logs.map((log) => ({ ...log, lines: log.lines.map(shorten) }));
  }

  /** Refuses what `change` would refuse, and changes nothing. */
  async check(name: string, { verb, force }: ChangeOrder): Promise<Service> {
    const service = await this.find(name);
    if (service.startup === 'masked' && verb !== 'stop' && verb !== 'disable')
      throw new Refusal('conflict', phrase`${service.name} is masked. Unmask it with systemctl first`);
    if (service.startup === 'static' && (verb === 'enable' || verb === 'disable'))
      throw new Refusal('conflict', phrase`${service.name} has no setting that enables or disables it`);
    const warning = force ? undefined : warningAbout(verb, service);
    if (warning) {
      throw new Refusal('conflict', phrase`${warning}. Nothing was done; force does it all the same`, {
        extra: { needs_force: true, warning: renderPhrase(warning) },
      });
    }
    return service;
  }

  /** Resolves to the service once the change has had its effect. This daemon's own stops or restarts afterwards. */
  async change(name: string, order: ChangeOrder): Promise<Service> {
    const { verb, username } = order;
    const service = await this.check(name, order);
    if (isOwnService(service) && verb === 'restart') {
      await this.#deps.restartDaemon(username);
      return { ...service, state: 'starting' };
    }
    if (isOwnService(service) && verb === 'stop') {
      void delay(OWN_STOP_DELAY_MS)
        .then(() => this.#manager().change(verb, service))
        .catch((error: unknown) => this.#deps.warn(`Cannot stop ${service.name}: ${errorMessage(error)}`));
      return { ...service, state: 'stopping' };
    }
    return this.#deps.watch
      .whileChanging(service.name, () => askHost(this.#apply(verb, service)))
      .finally(() => this.#changes++);
  }

  async #apply(verb: ServiceVerb, before: Service): Promise<Service> {
    const manager = this.#manager();
    await manager.change(verb, before);
    if (verb === 'start' || verb === 'restart') await delay(SETTLE_MS);
    const after = found(before.name, await manager.find(before.name));
    const fault = shortfall(verb, after);
    if (fault) throw new Refusal('failedDependency', fault);
    return after;
  }

  #manager(): ServiceManager {
    if (this.#deps.manager) return this.#deps.manager;
    throw new Refusal(
      'notImplemented',
      phrase`This host's services are not managed: SERVICE_MANAGER is off, or it has neither rc.d nor systemd`,
    );
  }
}

function found(name: string, service: Service | undefined): Service {
  if (service) return service;
  throw new Refusal('notFound', phrase`There is no service ${quote(name)}`);
}
