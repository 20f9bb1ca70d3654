// Compiles programs against the package's types, and against those that openapi-typescript makes of the document.
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import openapiTypes, { astToString } from 'openapi-typescript';
import t from 'tap';
import { declaredRoutes } from '../../../scripts/build/api-types.js';
import { startDaemon } from '../../support/daemon.js';
import { scratchFolder } from '../../support/folders.js';
import { ROOT } from '../../support/install.js';

const SAME = `
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
const is = <Expected>() => <Actual>(_: Actual, ..._same: Same<Actual, Expected> extends true ? [] : [never]) => {};`;

const INFERRED = `
import type { BodyOf, DeckhandClient, InventoryPoint, Job, MachineState } from 'deckhand';
${SAME}
declare const client: DeckhandClient, id: number, path: string;
const job = await client.api('POST', '/api/jobs/', { commands: ['true'] });
is<Job>()(job);
const request = { commands: ['true'] };
const again = await client.api('POST', '/api/jobs/', request);
is<Job>()(again);
const stray = await client.api('POST', '/api/jobs/', { commands: ['true'], proces_id: 'x' });
is<unknown>()(stray);
is<boolean>()(job.log_pruned);
const killed = await client.api('POST', \`/api/jobs/\${id}/kill\`);
is<Job>()(killed);
const page = await client.api('GET', '/api/jobs?limit=1');
is<readonly Job[]>()(page.jobs);
const local = await client.api('GET', '/api/machine_states/local');
is<MachineState>()(local);
const point = await client.api('PATCH', '/api/inventory/7', { name: 'Shelf' });
is<InventoryPoint>()(point);
const nothing = await client.api('DELETE', '/api/inventory/7');
is<undefined>()(nothing);
const anything = await client.api('GET', path);
is<unknown>()(anything);
const { datasets } = await client.api('GET', '/api/datasets/');
is<number>()(datasets[0].used_by_snapshots_bytes);
// @ts-expect-error
datasets[0].used_by_snapshots;
// @ts-expect-error
const body: BodyOf<'POST', '/api/jobs/'> = { commands: 'true' };`;

/** Each line compiled with the released package. */
const RELEASED = `
import type { Alert, DeckhandClient, IdMap, ImportReport, InventoryItem, Job, JobOutcome } from 'deckhand';
declare const client: DeckhandClient, method: string, fields: Record<string, unknown>, value: unknown;
const { id } = await client.api<Job>('POST', '/api/jobs/', { commands: ['true'] });
const mine: { own: string } = await client.api('GET', \`/api/jobs/\${id}\`);
const cast = (await client.api('GET', '/api/alerts/')) as Alert[];
const items = (): Promise<IdMap<InventoryItem>> => client.api('GET', '/api/inventory_items/');
await client.api('POST', '/api/jobs/', fields);
await client.api('POST', '/api/jobs/', { commands: ['true'], note: 'unknown' });
await client.api('PATCH', '/api/inventory_items/1', { price: '12.5' });
await client.api(method, '/api/jobs/', value);
await client.api('HEAD', '/healthz');
const api: <Reply>(method: string, path: string, value?: unknown) => Promise<Reply> = client.api.bind(client);
const outcome: JobOutcome = 'interrupted';
const rows = (report: ImportReport): number[] => report.not_matched.map(({ row }) => row);`;

const GENERATED = `
import type { components, paths } from './openapi.js';
${SAME}
declare const job: paths['/api/jobs/{id}']['get']['responses'][200]['content']['application/json'];
is<components['schemas']['Job']>()(job);
is<string>()(job.process_id);
declare const upload: NonNullable<paths['/api/inventory/{id}/import']['post']['requestBody']>;
is<string>()(upload.content['multipart/form-data'].file);`;

const daemon = await startDaemon(t);
const { body: document } = await daemon.http('GET', '/api/openapi.json');

t.test('the document names its models', async (t) => {
  const names = Object.keys(document.components.schemas);
  for (const name of ['Job', 'Machine', 'PersistentAlert', 'InventoryPoint', 'Dataset'])
    t.ok(names.includes(name), name);
  t.notMatch(JSON.stringify(document), /Nested\d|\$defs/);
});

t.test("the client's types have every route that the daemon serves", async (t) => {
  const routes = await declaredRoutes(join(ROOT, 'dist'));
  const typed = new Set(routes.map(({ method, path }) => `${method} ${path.replaceAll(':int', '')}`));
  const served = Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => `${method.toUpperCase()} ${path}`),
  );
  t.strictSame(
    served.filter((route) => !typed.has(route)),
    [],
  );
});

t.test('programs compile under --strict', async (t) => {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/deckhand'));
  symlinkSync(join(ROOT, 'node_modules/@types'), join(folder, 'node_modules/@types'));
  const files = {
    'inferred.ts': INFERRED,
    'released.ts': RELEASED,
    'generated.ts': GENERATED,
    'openapi.ts': astToString(await openapiTypes(document)),
  };
  for (const [name, text] of Object.entries({ ...files, 'package.json': '{"type": "module"}' }))
    writeFileSync(join(folder, name), text);
  const flags =
    '--strict --noEmit --skipLibCheck --module nodenext --target es2023 --lib es2023 --types node'.split(' ');
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  const compiled = await execa(process.execPath, [tsc, ...flags, ...Object.keys(files)], {
    cwd: folder,
    reject: false,
  });
  t.equal(compiled.stdout, '');
  t.equal(compiled.exitCode, 0);
});
