import { cpus, machine, release, totalmem, uptime } from 'node:os';
import type { Logger } from 'pino';
import { z } from 'zod';
import { holdsLevel } from '../../../common/levels.js';
import { shareCalls } from '../../../common/shared-call.js';
import { readHostname } from '../../../features/health/resources.js';
import { measureCores, readCoreTemperatures } from '../../../platform/host/system/cpu.js';
import { readKernelIdent, readSystemVersion } from '../../../platform/host/system/identity.js';
import { readMemoryQueues } from '../../../platform/host/system/memory.js';
import { listProcesses, type ProcessRow, signalProcess } from '../../../platform/host/system/processes.js';
import { type Action, action, type SysadmClass } from '../declare.js';

const SIGNALS = ['HUP', 'INT', 'QUIT', 'ABRT', 'KILL', 'ALRM', 'TERM'] as const;
const MAX_PID = 2 ** 31 - 1;

const killInput = z.object({
  pid: z.preprocess(
    (pid) => (typeof pid === 'string' && /^-?\d+$/.test(pid) ? Number(pid) : pid),
    z.int().max(MAX_PID),
  ),
  signal: z.enum(SIGNALS).default('KILL'),
});

export function systemManagerClass(log: Logger, controls: SysadmClass['actions']): SysadmClass {
  const processes = shareCalls(listProcesses);
  return {
    path: 'sysadm/systemmanager',
    actions: {
      systeminfo: report('systeminfo', systemInfo),
      // The original server's name for it is above; this is the original manual's.
      systemmanager: report('systemmanager', systemInfo),
      memorystats: report('memorystats', memoryStats),
      cpupercentage: report('cpupercentage', cpuPercentage),
      cputemps: report('cputemps', cpuTemperatures),
      ...controls,
      procinfo: action({
        level: 'audit',
        writes: false,
        input: z.object({}),
        async run(_input, { caller }) {
          const rows = await processes(holdsLevel(caller.level, 'admin'));
          return { procinfo: Object.fromEntries(rows.map((row) => [row.pid, renderProcess(row)])) };
        },
      }),
      killproc: action({
        level: 'admin',
        writes: true,
        input: killInput,
        run({ pid, signal }, { caller }) {
          signalProcess(pid, `SIG${signal}`);
          log.info(`${caller.username} sent SIG${signal} to process ${pid}`);
          return { killproc: { action: 'killproc', pid: String(pid), signal } };
        },
      }),
    },
  };
}

function report(name: string, read: () => Promise<object>): Action {
  const shared = shareCalls(read);
  return action({
    level: 'audit',
    writes: false,
    input: z.object({}),
    run: async () => ({ [name]: await shared(name) }),
  });
}

async function systemInfo(): Promise<object> {
  const cores = cpus();
  return {
    arch: machine(),
    cpucores: String(cores.length),
    cputype: cores[0]?.model ?? '',
    hostname: await readHostname(),
    kernelident: await readKernelIdent(),
    kernelversion: release(),
    systemversion: await readSystemVersion(),
    totalmem: mebibytes(totalmem()),
    uptime: renderUptime(uptime()),
  };
}

async function memoryStats(): Promise<object> {
  const queues = Object.entries(await readMemoryQueues());
  return Object.fromEntries(queues.map(([queue, bytes]) => [queue, mebibytes(bytes)]));
}

/** The original server counts cores from 1 here, and from 0 for temperatures. */
async function cpuPercentage(): Promise<object> {
  const cores = await measureCores();
  return {
    busytotal: (cores.reduce((sum, busy) => sum + busy, 0) / (cores.length || 1)).toFixed(0),
    ...Object.fromEntries(cores.map((busy, index) => [`cpu${index + 1}`, { busy: busy.toFixed(0) }])),
  };
}

async function cpuTemperatures(): Promise<object> {
  const cores = await readCoreTemperatures();
  return Object.fromEntries(cores.map((degrees, index) => [`cpu${index}`, `${degrees.toFixed(1)}C`]));
}

function renderProcess(row: ProcessRow): object {
  return {
    command: row.command,
    cpu: row.processor,
    nice: row.nice,
    pri: row.priority,
    res: `${row.residentKibibytes}K`,
    size: `${row.virtualKibibytes}K`,
    state: row.state,
    thr: row.threads,
    time: row.time,
    username: row.username,
    wcpu: `${Number(row.cpuPercent).toFixed(2)}%`,
  };
}

export function renderUptime(seconds: number): string {
  const minutes = Math.floor(seconds / 60);
  const days = Math.floor(minutes / 1440);
  const clock = `${Math.floor(minutes / 60) % 24}:${String(minutes % 60).padStart(2, '0')}`;
  return days === 0 ? `up ${clock}` : `up ${days} ${days === 1 ? 'day' : 'days'} ${clock}`;
}

function mebibytes(bytes: number): string {
  return String(Math.floor(bytes / 2 ** 20));
}
