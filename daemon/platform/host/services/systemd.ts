import { ProgramFailed, runProgram } from '../run.js';
import { runUnlessStuck } from '../run-unless-stuck.js';
import {
  CHANGE_TIMEOUT_MS,
  QUERY_TIMEOUT_MS,
  type Service,
  type ServiceLog,
  type ServiceManager,
  type ServiceState,
  type ServiceStatus,
  type ServiceVerb,
  type Startup,
} from './types.js';

const SUFFIX = '.service';
const PROPERTIES =
  'Id,Description,LoadState,ActiveState,SubState,Result,UnitFileState,WantedBy,FragmentPath,MainPID,ExecMainStatus';
const UNITS_PER_CALL = 500;
const BROKEN_UNIT_FILE = ['bad-setting', 'error'];

/** The properties of one unit, as `systemctl show` prints them. */
type Unit = Readonly<Record<string, string | undefined>>;

function stateOf({ LoadState = '', ActiveState, SubState = '', Result }: Unit): ServiceState {
  switch (ActiveState) {
    case 'active':
    case 'reloading':
    case 'refreshing':
      return 'running';
    case 'activating':
      // With Restart=always and no start limit, a service that crashes each time never becomes `failed`.
      return SubState.startsWith('auto-restart') && Result !== 'success' ? 'failed' : 'starting';
    case 'deactivating':
      return 'stopping';
    case 'inactive':
      return BROKEN_UNIT_FILE.includes(LoadState) ? 'failed' : 'stopped';
    case 'failed':
      return 'failed';
    default:
      return 'unknown';
  }
}

function startupOf({ UnitFileState = '', WantedBy }: Unit): Startup {
  if (UnitFileState.startsWith('enabled')) return 'enabled';
  if (UnitFileState.startsWith('masked')) return 'masked';
  // Such as the unit made from an init script.
  if (UnitFileState === 'generated') return WantedBy ? 'enabled' : 'disabled';
  return /^(disabled|linked)/.test(UnitFileState) ? 'disabled' : 'static';
}

function detailOf(unit: Unit): string {
  const { LoadState = '', ActiveState, SubState, Result = 'success', ExecMainStatus = '0' } = unit;
  const words = [`${ActiveState} (${SubState})`];
  if (LoadState !== 'loaded') words.push(`unit file: ${LoadState}`);
  if (stateOf(unit) === 'failed' && Result !== 'success')
    words.push(`result: ${Result}`, ...(ExecMainStatus === '0' ? [] : [`status: ${ExecMainStatus}`]));
  return words.join(', ');
}

function nameOf({ Id = '' }: Unit): string {
  return Id.slice(0, -SUFFIX.length);
}

/** Reads `systemctl show`. A unit that is only named by another, and does not exist, is left out. */
export function parseUnits(output: string): Service[] {
  const units = output
    .split('\n\n')
    .map((block): Unit =>
      Object.fromEntries([...block.matchAll(/^(\w+)=([^\n]*)/gm)].map(([, key = '', value]) => [key, value])),
    );
  return units
    .filter((unit) => unit.Id?.endsWith(SUFFIX))
    .filter(({ LoadState, ActiveState }) => LoadState !== 'not-found' || ActiveState !== 'inactive')
    .map((unit) => ({
      name: nameOf(unit),
      description: unit.Description ?? '',
      state: stateOf(unit),
      detail: detailOf(unit),
      startup: startupOf(unit),
      path: unit.FragmentPath ?? '',
      variable: '',
      pids: Number(unit.MainPID) > 0 ? [Number(unit.MainPID)] : [],
    }));
}

/** No host is without services, so an answer that names none is a fault. */
async function ask(command: string, ...args: string[]): Promise<string> {
  const options = { timeoutMs: QUERY_TIMEOUT_MS };
  const result = await runUnlessStuck('systemctl', 'systemctl', [command, '--no-pager', ...args], options);
  if (result.stdout.includes(SUFFIX)) return result.stdout;
  throw new ProgramFailed('systemctl', { ...result, stderr: result.stderr || `${command} named no service` });
}

async function readRows(command: string, ...args: string[]): Promise<string[][]> {
  const output = await ask(command, '--type=service', '--full', '--plain', '--no-legend', ...args);
  return output
    .split('\n')
    .map((line) => line.trim().split(/\s+/, 4))
    .filter(([id]) => id?.endsWith(SUFFIX));
}

async function readLoadedUnits(): Promise<Unit[]> {
  const rows = await readRows('list-units', '--all');
  return rows.map(([Id, LoadState, ActiveState, SubState]) => ({ Id, LoadState, ActiveState, SubState }));
}

async function show(ids: readonly string[]): Promise<Service[]> {
  const services: Service[] = [];
  for (let start = 0; start < ids.length; start += UNITS_PER_CALL) {
    const some = ids.slice(start, start + UNITS_PER_CALL);
    services.push(...parseUnits(await ask('show', `--property=${PROPERTIES}`, '--', ...some)));
  }
  return services;
}

/** A template such as `getty@.service` is no service until it has an instance, and `show` refuses it. */
function isTemplate(id: string): boolean {
  return id.endsWith(`@${SUFFIX}`);
}

export class Systemd implements ServiceManager {
  async list(): Promise<Service[]> {
    const [loaded, files] = await Promise.all([readLoadedUnits(), readRows('list-unit-files')]);
    const ids = new Set([...loaded.map(({ Id = '' }) => Id), ...files.map(([id = '']) => id)]);
    const services = await show([...ids].filter((id) => !isTemplate(id)));
    // An alias is shown as the service that it stands for.
    return [...new Map(services.map((service) => [service.name, service])).values()];
  }

  async find(name: string): Promise<Service | undefined> {
    const id = name.endsWith(SUFFIX) ? name : name + SUFFIX;
    return isTemplate(id) || id.includes('+') ? undefined : (await show([id]))[0];
  }

  async check(): Promise<ServiceStatus[]> {
    const units = await readLoadedUnits();
    const isSuspect = (unit: Unit): boolean => stateOf(unit) === 'failed';
    const suspects = await show(units.filter(isSuspect).map(({ Id = '' }) => Id));
    return [
      ...units
        .filter((unit) => !isSuspect(unit) && unit.LoadState !== 'not-found')
        .map((unit) => ({ name: nameOf(unit), state: stateOf(unit), detail: detailOf(unit) })),
      ...suspects.filter(({ startup }) => startup === 'enabled'),
    ];
  }

  async change(verb: ServiceVerb, { name, state }: Service): Promise<void> {
    const run = (command: string, allowFailure = false): Promise<unknown> =>
      runProgram('systemctl', [command, '--no-ask-password', '--', name + SUFFIX], {
        timeoutMs: CHANGE_TIMEOUT_MS,
        allowFailure,
      });
    // A service that has hit its start limit refuses a start until then. This fails for a unit that is not loaded.
    if (state === 'failed' && (verb === 'start' || verb === 'restart')) await run('reset-failed', true);
    await run(verb);
    // A stop leaves a failed service failed, and makes one so that exits badly.
    if (verb === 'stop') await run('reset-failed', true);
  }

  async readLog({ name }: Service, lines: number): Promise<ServiceLog[]> {
    const args = [
      `--unit=${name}${SUFFIX}`,
      `--lines=${lines}`,
      '--output=short-iso',
      '--quiet',
      '--no-pager',
    ];
    const { stdout } = await runProgram('journalctl', args, { timeoutMs: QUERY_TIMEOUT_MS });
    return [{ source: 'journal', lines: stdout.split('\n').filter(Boolean).slice(-lines) }];
  }
}
