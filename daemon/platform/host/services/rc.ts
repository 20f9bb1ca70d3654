import { dirname, join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { Refusal } from '../../../common/errors.js';
import { phrase } from '../../../common/phrase.js';
import { shareCalls } from '../../../common/shared-call.js';
import { runProgram } from '../run.js';
import { readScriptLogs } from './rc-logs.js';
import type { RcMemory } from './rc-memory.js';
import { ScriptOutput } from './rc-output.js';
import { type Catalog, readCatalog, readConfigStamp, type Script } from './rc-scripts.js';
import { commandFor, exists, readStatus, type ScriptStatus } from './rc-status.js';
import {
  QUERY_TIMEOUT_MS,
  type Service,
  type ServiceLog,
  type ServiceManager,
  type ServiceState,
  type ServiceStatus,
  type ServiceVerb,
} from './types.js';

const SCRIPTS_AT_ONCE = 4;
const START_WAIT = { looks: 8, intervalMs: 500 };
/** `service -e` starts hundreds of processes, so a poll trusts what it knows, and asks anew only so often. */
const POLLS_PER_FULL_CHECK = 30;

/** The folder of rc(8) and rc.conf. */
function etcOf({ folders }: Catalog): string {
  return dirname(folders[0] ?? '/etc/rc.d');
}

/** While rc(8) or rc.shutdown(8) runs, a service that is not running has not had its turn, or has been stopped. */
async function readRcPhase(catalog: Catalog): Promise<'starting' | 'stopping' | undefined> {
  const { stdout } = await runProgram('ps', ['-A', '-ww', '-o', 'args='], { timeoutMs: QUERY_TIMEOUT_MS });
  const running = [...stdout.matchAll(/^(?:\/bin\/)?sh (\S+)/gm)].map(([, script]) => script);
  if (running.includes(join(etcOf(catalog), 'rc'))) return 'starting';
  return running.includes(join(etcOf(catalog), 'rc.shutdown')) ? 'stopping' : undefined;
}

/** FreeBSD's rc.d scripts, through service(8). */
export class Rc implements ServiceManager {
  readonly #memory: RcMemory;
  readonly #output: ScriptOutput;
  readonly #lastStatus = new Map<string, ScriptStatus>();
  readonly #readCatalog = shareCalls(readCatalog);
  #known: { catalog: Catalog; stamp: string | undefined } | undefined;
  #polls = 0;

  constructor(memory: RcMemory, outputFolder: string) {
    this.#memory = memory;
    this.#output = new ScriptOutput(outputFolder);
  }

  async list(): Promise<Service[]> {
    const catalog = await this.#catalog();
    return this.#describe(catalog, [...catalog.scripts.values()], readStatus);
  }

  async find(name: string): Promise<Service | undefined> {
    const catalog = await this.#catalog();
    const script = catalog.scripts.get(name);
    return script && (await this.#describe(catalog, [script], readStatus))[0];
  }

  async check(): Promise<ServiceStatus[]> {
    if (++this.#polls % POLLS_PER_FULL_CHECK === 0) {
      this.#known = undefined;
      this.#lastStatus.clear();
      await this.#output.trim().catch(() => undefined);
    }
    const catalog = await this.#catalog();
    const enabled = [...catalog.scripts.values()].filter(({ startup }) => startup === 'enabled');
    return this.#describe(catalog, enabled, async (script) => {
      const last = this.#lastStatus.get(script.name);
      const stillRuns = last?.answer === 'running' && last.pids.length > 0 && last.pids.every(exists);
      if (stillRuns) this.#memory.noteDaemon(script.name);
      return last && (stillRuns || last.answer === 'no_status') ? last : readStatus(script);
    });
  }

  async change(verb: ServiceVerb, service: Service): Promise<void> {
    const { name, state } = service;
    const isDown = state === 'stopped' || state === 'failed';
    if (verb === 'enable' || verb === 'disable') {
      // rc.subr has sysrc(8) write the variable to the file that decides it.
      await this.#output.run(name, verb).finally(() => (this.#known = undefined));
      if (verb === 'enable' && state === 'stopped') this.#memory.setStopped(name, true);
      return;
    }
    // rc.subr fails at a start of what runs, and at a stop of what does not.
    const isSo = verb === 'stop' ? isDown : verb === 'start' && state === 'running';
    if (verb !== 'stop') this.#memory.setStopped(name, false);
    if (!isSo) await this.#output.run(name, commandFor(service, verb));
    if (verb === 'stop') this.#memory.setStopped(name, true);
    else if (!isSo) await this.#awaitDaemon(name);
  }

  async readLog({ name }: Service, lines: number): Promise<ServiceLog[]> {
    const catalog = await this.#catalog();
    const script = catalog.scripts.get(name);
    const logFolder = join(etcOf(catalog), '../var/log');
    return script ? readScriptLogs(script, { logFolder, outputFile: this.#output.fileOf(name), lines }) : [];
  }

  /** A script may end before its daemon has written the pid file, and exits with 0 although the daemon gives up. */
  async #awaitDaemon(name: string): Promise<void> {
    const script = (await this.#catalog()).scripts.get(name);
    if (!script?.isDaemon && !this.#memory.daemons.has(name)) return;
    for (let looks = 1; script; looks++) {
      const { answer, detail } = await readStatus(script);
      if (answer !== 'not_running') return;
      if (looks === START_WAIT.looks)
        throw new Refusal('failedDependency', phrase`${name} was started, but has failed: ${detail}`);
      await delay(START_WAIT.intervalMs);
    }
  }

  async #catalog(): Promise<Catalog> {
    const known = this.#known;
    // Taken first, so that an edit during the reading shows at the next call.
    const stamp = known && (await readConfigStamp(known.catalog));
    if (known && stamp === known.stamp) return known.catalog;
    const catalog = await this.#readCatalog(stamp);
    this.#known = { catalog, stamp: stamp ?? (await readConfigStamp(catalog)) };
    return catalog;
  }

  async #describe(
    catalog: Catalog,
    scripts: readonly Script[],
    read: (script: Script) => Promise<ScriptStatus>,
  ): Promise<Service[]> {
    const services: Service[] = [];
    const queue = scripts.values();
    const work = async (): Promise<void> => {
      for (const script of queue) {
        const status = await read(script);
        const { name, description, startup, path, variable } = script;
        const { answer, detail, pids } = status;
        this.#lastStatus.set(name, status);
        if (answer === 'running') this.#memory.setStopped(name, false);
        const state = this.#stateOf(script, status);
        services.push({ name, description, state, detail, startup, path, variable, pids });
      }
    };
    await Promise.all(Array.from({ length: SCRIPTS_AT_ONCE }, work));
    const phase = services.some(({ state }) => state === 'failed') && (await readRcPhase(catalog));
    return services.map((service) =>
      phase && service.state === 'failed' ? { ...service, state: phase } : service,
    );
  }

  #stateOf({ name, startup, isDaemon }: Script, { answer }: ScriptStatus): ServiceState {
    if (answer === 'no_status') return 'one_shot';
    if (answer !== 'not_running') return answer;
    const { daemons, stopped } = this.#memory;
    return startup === 'enabled' && (isDaemon || daemons.has(name)) && !stopped.has(name)
      ? 'failed'
      : 'stopped';
  }
}
