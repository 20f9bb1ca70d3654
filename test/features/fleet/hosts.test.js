import { cpSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { TestDaemon } from '../../support/daemon.js';
import { startFleet, startHost } from '../../support/fleet.js';
import { scratchFolder } from '../../support/folders.js';
import { startWebReceiver } from '../../support/receivers.js';
import { until } from '../../support/wait.js';

/** A beat every 3 s, and patience enough for a loaded machine. */
const { server, hosts } = await startFleet(t, { settings: { FLEET_SILENT_SECONDS: 18, SUPERVISED: true } });
const [alpha, beta, gamma] = hosts;
const { api, sql } = alpha;
const shared = { DATABASE_URL: alpha.settings.DATABASE_URL, FLEET_SILENT_SECONDS: 18 };
const gammaPath = `/api/machines/${gamma.machineId}`;
const backup = join(scratchFolder(), 'gamma.gz');
writeFileSync(backup, (await gamma.api.post('/api/backup')).bytes);

const alertsOf = async (family) =>
  Object.values((await api.get('/api/alerts/')).body).filter(({ key }) => key.startsWith(family));

/** Resolves once both of the other hosts have beaten, and so have looked for silent ones. */
async function othersHaveLooked() {
  const [{ now }] = await sql`select now()::text`;
  await until(
    async () => (await sql`select from heartbeats where beat_at > ${now}::text::timestamptz`).count === 2,
  );
}

function newHost(t, settings) {
  const host = new TestDaemon({ settings });
  t.teardown(() => host.destroy());
  return host;
}

t.test('a host that falls silent raises one alert, and each notification goes out once', async (t) => {
  const receiver = await startWebReceiver(t);
  const { body: channel } = await api.put('/api/options/notify_channels/', {
    name: 'Hook',
    url: receiver.url,
  });
  const heard = () =>
    receiver.attempts
      .filter(({ body }) => /silent|online again/.test(body.text))
      .map(({ body }) => body.event);
  await api.patch(gammaPath, { name: 'gamma' });
  await gamma.kill();

  // As after an outage of the database: the beat is long overdue, but nobody was listening for so long.
  await sql`update heartbeats set beat_at = '2024-03-10 03:30Z', patience = '1 hour' where machine_id = ${gamma.machineId}`;
  await othersHaveLooked();
  t.equal((await api.get(gammaPath)).body.online, true, 'time in which it could not be heard does not count');

  await sql`update heartbeats set patience = '1 second' where machine_id = ${gamma.machineId}`;
  await until(() => heard().length > 0);
  await othersHaveLooked();
  const alerts = await alertsOf('SilentHostAlert');
  t.equal(alerts.length, 1);
  t.match(alerts[0], {
    message: 'The host gamma has fallen silent',
    machine_id: gamma.machineId,
    times_seen: 1,
  });
  t.match((await beta.api.get(gammaPath)).body, { online: false, silent_since: 1710041400 });
  const headers = { 'accept-language': 'de', 'x-timezone': 'Asia/Tokyo' };
  t.match((await beta.api.get(`/api/alerts/${alerts[0].id}`, { headers })).body, {
    message: 'Der Host gamma meldet sich nicht mehr',
    details: '2024-03-10 12:30',
  });

  await gamma.start();
  t.match((await api.get(gammaPath)).body, { online: true, silent_since: null });
  t.strictSame(await alertsOf('SilentHostAlert'), []);
  await until(async () => (await sql`select from notifications`).count === 0);
  t.strictSame(heard(), ['raised', 'cleared']);
  await api.delete(`/api/options/notify_channels/${channel.id}`);
});

t.test('an archived host may be silent', async (t) => {
  await gamma.stop();
  await sql`update heartbeats set patience = '0' where machine_id = ${gamma.machineId}`;
  await until(async () => (await alertsOf('SilentHostAlert')).length === 1);
  await api.patch(gammaPath, { archived: true });
  t.strictSame(await alertsOf('SilentHostAlert'), []);
});

t.test('a lost host comes back from its backup, and the database stays as it is', async (t) => {
  const heir = newHost(t, shared);
  t.match(await heir.cli(['restore', backup]), { exitCode: 1, stderr: /not empty.*--files-only/ });
  t.notOk(existsSync(heir.stateDir));
  t.equal((await heir.cli(['restore', backup, '--files-only'])).exitCode, 0);
  await heir.start();
  t.strictSame([heir.pin, heir.key], [gamma.pin, gamma.key]);
  t.match((await heir.http('GET', gammaPath)).body, { name: 'gamma', online: true });
});

t.test("a fleet's backup restores into an empty database, as a user who is no superuser", async (t) => {
  const copy = newHost(t, { DATABASE_URL: await server.createDatabase('spare') });
  t.equal((await copy.cli(['restore', backup])).exitCode, 0);
  await copy.start();
  t.equal(Object.keys((await copy.http('GET', '/api/machines/', { key: beta.key })).body).length, 3);
  t.equal((await copy.http('GET', '/api/machine_states/local')).body.id, gamma.machineId);
});

t.test('a copied state directory is found out', async (t) => {
  const stateDir = join(scratchFolder(), 'state');
  cpSync(join(beta.stateDir, 'machine-id'), join(stateDir, 'machine-id'));
  cpSync(join(beta.stateDir, 'admin.key'), join(stateDir, 'admin.key'));
  await startHost(t, 'twin', { settings: { ...shared, STATE_DIR: stateDir } });
  const alert = await until(async () => (await alertsOf('TwinDaemonAlert'))[0]);
  t.equal(alert.machine_id, beta.machineId);
});

t.test('a daemon whose machine was deleted while it was out of reach joins anew', async (t) => {
  await until(async () => {
    await sql`update machines set online = false where id = ${beta.machineId}`;
    return (await api.delete(`/api/machines/${beta.machineId}`)).status === 204;
  });
  t.equal((await beta.exited)[0], 75);
  await beta.start();
  const { id } = (await beta.http('GET', '/api/machine_states/local')).body;
  t.not(id, beta.machineId);
  t.equal((await api.get(`/api/machines/${id}`)).body.online, true);
});
