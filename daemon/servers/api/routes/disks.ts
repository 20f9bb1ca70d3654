import { z } from 'zod';
import { Refusal } from '../../../common/errors.js';
import { phrase, quote } from '../../../common/phrase.js';
import type { Disk, Disks } from '../../../features/disks/disks.js';
import { type DiskHistory, MAX_DISK_HISTORY_HOURS } from '../../../features/disks/history.js';
import type { SelfTestSchedule, SelfTestSchedules } from '../../../features/disks/self-test-schedules.js';
import type { SelfTests } from '../../../features/disks/self-tests.js';
import { intParam, label, timestamp } from '../fields.js';
import type { Locale } from '../locale.js';
import { type Route, route } from '../route.js';
import { disk, figures, selfTestKind } from './disk-schemas.js';

const schedule = z
  .object({
    kind: selfTestKind,
    frequency: z.string().describe('manual for none'),
    next_run: timestamp.nullable(),
    last_run: timestamp.nullable(),
  })
  .meta({ title: 'SelfTestSchedule' });

function render(found: Disk, locale: Locale): Omit<Disk, 'findings'> & { findings: string[] } {
  return { ...found, findings: found.findings.map((finding) => locale.text(finding)) };
}

function renderSchedule({ kind, definition, status }: SelfTestSchedule): z.infer<typeof schedule> {
  return { kind, frequency: definition.frequency, next_run: status.next_run, last_run: status.last_run };
}

function kindOf(word: string): 'short' | 'long' {
  if (word === 'short' || word === 'long') return word;
  throw new Refusal('notFound', phrase`A self-test is short or long, and not ${quote(word)}`);
}

export function diskRoutes(deps: {
  disks: Disks;
  history: DiskHistory;
  selfTests: SelfTests;
  schedules: SelfTestSchedules;
}): Route[] {
  const { disks, history, selfTests, schedules } = deps;
  const show = async (name: string, locale: Locale): Promise<ReturnType<typeof render>> =>
    render(disks.describe(await disks.find(name)), locale);
  return [
    route({
      method: 'GET',
      path: '/api/disks/',
      level: 'audit',
      summary: "The disks that this daemon's host has or has had, by id",
      response: z.record(z.string(), disk),
      refusals: ['failedDependency'],
      handle: async ({ locale }) =>
        Object.fromEntries((await disks.list()).map((each) => [each.id, render(each, locale)])),
    }),
    route({
      method: 'GET',
      path: '/api/disks/{disk}',
      level: 'audit',
      summary: 'One disk, by its id, serial number or device name',
      response: disk,
      refusals: ['conflict'],
      handle: ({ params, locale }) => show(params.disk, locale),
    }),
    route({
      method: 'GET',
      path: '/api/disks/{disk}/history',
      level: 'audit',
      summary: 'Temperature, error counts and wear of one disk over time',
      query: z.object({ hours: intParam(1, MAX_DISK_HISTORY_HOURS).default(168) }),
      response: z
        .object({ step_seconds: z.int(), points: z.array(z.object({ time: timestamp, ...figures })) })
        .meta({ title: 'DiskHistory' }),
      refusals: ['conflict'],
      handle: async ({ params, query }) => history.read((await disks.find(params.disk)).id, query.hours),
    }),
    route({
      method: 'POST',
      path: '/api/disks/{disk}/refresh',
      level: 'admin',
      summary: "Read a disk's health now, unless it sleeps",
      response: disk,
      refusals: ['conflict'],
      handle: async ({ params, locale }) => render(await disks.refresh(params.disk), locale),
    }),
    route({
      method: 'POST',
      path: '/api/disks/{disk}/self_test',
      level: 'admin',
      summary: 'Start a self-test; a sleeping disk gets it once it is awake',
      body: z.strictObject({ kind: selfTestKind, wake: z.boolean().default(false) }),
      response: disk,
      refusals: ['conflict', 'failedDependency'],
      async handle({ params, body, locale }) {
        const record = await disks.find(params.disk);
        await selfTests.start(record, body.kind, body.wake);
        return show(record.id, locale);
      },
    }),
    route({
      method: 'POST',
      path: '/api/disks/{disk}/forget',
      level: 'admin',
      summary: 'Forget a missing disk, along with its alerts',
      refusals: ['conflict'],
      handle: ({ params }) => disks.forget(params.disk),
    }),
    route({
      method: 'GET',
      path: '/api/self_test_schedules/',
      level: 'audit',
      summary: "When this host's disks get their short and long self-tests",
      response: z.object({ short: schedule, long: schedule }),
      handle: () => ({
        short: renderSchedule(schedules.get('short')),
        long: renderSchedule(schedules.get('long')),
      }),
    }),
    route({
      method: 'GET',
      path: '/api/self_test_schedules/{kind}',
      level: 'audit',
      summary: 'The schedule of the short or the long self-test',
      response: schedule,
      handle: ({ params }) => renderSchedule(schedules.get(kindOf(params.kind))),
    }),
    route({
      method: 'PATCH',
      path: '/api/self_test_schedules/{kind}',
      level: 'admin',
      summary: 'Schedule the short or the long self-test',
      body: z.object({ frequency: label() }),
      response: schedule,
      async handle({ params, body }) {
        await schedules.set(kindOf(params.kind), body.frequency);
        return renderSchedule(schedules.get(kindOf(params.kind)));
      },
    }),
  ];
}
