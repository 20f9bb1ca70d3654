import { z } from 'zod';
import { type History, MAX_HISTORY_HOURS } from '../../../features/health/history.js';
import type { MachineStates } from '../../../features/health/machine-states.js';
import type { MachineState, SystemStateSource } from '../../../features/health/types.js';
import { idMapOf, intParam, timestamp, toIdMap } from '../fields.js';
import { missing } from '../model-routes.js';
import { type Route, route } from '../route.js';
import { amount, poolsState, strings } from './pool-schemas.js';

const machineState = z
  .object({
    id: z.int().describe("The machine's id"),
    read_at: timestamp,
    ...strings('hostname', 'file_systems_error'),
    priority: z.int(),
    ...poolsState,
    file_systems: z.array(
      z
        .object({
          ...strings('mount', 'device', 'type'),
          size_bytes: amount,
          used_bytes: amount,
          available_bytes: z.number(),
          used_percent: amount,
        })
        .meta({ title: 'FileSystem' }),
    ),
    load: z.array(amount).length(3),
    cpu_count: z.int(),
    cpu_percent: z.number(),
    memory: z.object({
      total_bytes: amount,
      used_bytes: amount,
      swap_total_bytes: amount,
      swap_used_bytes: amount,
    }),
    uptime_seconds: amount,
  })
  .meta({ title: 'MachineState' });

const series = z
  .object({
    step_seconds: z.int(),
    points: z.array(
      z.object({
        time: timestamp,
        load: amount,
        cpu_percent: z.number(),
        memory_percent: amount,
        pools: z.record(z.string(), amount).describe('Percent in use, by pool name'),
      }),
    ),
  })
  .meta({ title: 'MachineHistory' });

export function machineStateRoutes(deps: {
  states: MachineStates;
  history: History;
  system: SystemStateSource;
  machineId: number;
}): Route[] {
  const { states, history, system, machineId } = deps;
  const find = async (id: number): Promise<MachineState> => {
    const state = await states.get(id);
    if (state === undefined) throw missing('MachineState', id);
    return state;
  };
  return [
    route({
      method: 'GET',
      path: '/api/machine_states/',
      host: 'fleet',
      level: 'audit',
      summary: 'The last stored state of each machine that runs a daemon',
      response: idMapOf(machineState),
      handle: async () => toIdMap(await states.list()),
    }),
    route({
      method: 'GET',
      path: '/api/machine_states/local',
      level: 'audit',
      summary: "The latest reading of this daemon's host, also while the database is down",
      response: machineState,
      handle: async () => ({ id: machineId, ...(system.current() ?? (await system.refresh())) }),
    }),
    route({
      method: 'GET',
      path: '/api/machine_states/{id:int}',
      host: 'fleet',
      level: 'audit',
      summary: 'The last stored state of one machine',
      response: machineState,
      handle: ({ params }) => find(params.id),
    }),
    route({
      method: 'GET',
      path: '/api/machine_states/{id:int}/history',
      host: 'fleet',
      level: 'audit',
      summary: 'Load, memory and pool capacity of one machine over time',
      query: z.object({ hours: intParam(1, MAX_HISTORY_HOURS).default(24) }),
      response: series,
      async handle({ params, query }) {
        await find(params.id);
        return history.read(params.id, query.hours);
      },
    }),
  ];
}
