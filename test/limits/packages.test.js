import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { aptRoot, withoutApt } from '../support/apt-root.js';
import { startCappedDaemon } from '../support/capped.js';
import { freebsdStandIns } from '../support/freebsd.js';
import { jobClient } from '../support/jobs.js';

const names = (count, length = 0) => Array.from({ length: count }, (_, n) => `dh${n}`.padEnd(length, 'x'));
const text = (length) => 'x'.repeat(length);

t.test('packages and guests', { skip: withoutApt }, async (t) => {
  // The real apt, in a root of its own, and a stand-in for iohyve.
  const [apt, host] = [aptRoot(), freebsdStandIns(t)];
  const installed = names(501).map((name, n) => {
    writeFileSync(join(apt.root, `var/lib/dpkg/info/${name}.list`), `/opt/${name}\n`);
    return `Package: ${name}\nStatus: install ok installed\nVersion: 1\nArchitecture: all\nMaintainer: Test\nDescription: ${n === 0 ? 'odd' : 'usual'} sample\n\n`;
  });
  writeFileSync(join(apt.root, 'var/lib/dpkg/status'), installed.join(''));
  const daemon = await startCappedDaemon(t, {
    settings: { PACKAGE_MANAGER: 'apt' },
    env: { ...apt.env, ...host.env },
  });
  const jobs = await jobClient(daemon);
  const caller = (name) => (action, args) => jobs.socket.call(`sysadm/${name}`, { action, ...args });
  const [pkg, update, iohyve] = ['pkg', 'update', 'iohyve'].map(caller);
  const search = (args) => pkg('pkg_search', { search_term: 'none', ...args });
  const countJobs = async () => (await daemon.sql`select count(*) from jobs`)[0].count;

  // What is tried, the argument that its refusal names, its limit, and the request.
  const LIMITS = [
    [
      'origins of a look-up',
      'pkg_origins',
      1000,
      (size) => pkg('pkg_info', { pkg_origins: names(size, 200) }),
    ],
    ['origins of a job', 'pkg_origins', 1000, (size) => pkg('pkg_unlock', { pkg_origins: names(size) })],
    ['an origin', 'pkg_origins', 200, (size) => pkg('pkg_info', { pkg_origins: text(size) })],
    ['a category', 'category', 200, (size) => pkg('pkg_info', { category: text(size) })],
    ['a search', 'search_term', 200, (size) => search({ search_term: text(size) })],
    ['exclusions', 'search_excludes', 20, (size) => search({ search_excludes: names(size) })],
  ];
  for (const [what, argument, limit, send] of LIMITS) {
    await t.test(`${what}: ${limit}`, async (t) => {
      const before = await countJobs();
      await t.rejects(send(limit + 1), { code: 400, detail: new RegExp(`${argument}.*\\b${limit}\\b`) });
      t.equal(await countJobs(), before);
      await t.resolves(send(limit));
    });
  }

  await t.test('the origins of a job have to fit its 128 KiB of commands', async (t) => {
    const before = await countJobs();
    await t.rejects(pkg('pkg_unlock', { pkg_origins: names(1000, 131) }), {
      code: 413,
      detail: /131072 bytes/,
    });
    t.equal(await countJobs(), before);
  });

  await t.test("an image's URL has 2,000 characters before a file name of 200", async (t) => {
    for (const url of [`file:///${text(2000)}/a.iso`, `file:///images/${text(201)}`])
      await t.rejects(iohyve('fetchiso', { url }), { code: 400, detail: /url/ });
    await t.resolves(iohyve('fetchiso', { url: `file:///${text(1999)}/${text(200)}` }));
  });

  await t.test("a guest's name has 100 characters", async (t) => {
    host.takeCalls();
    await t.rejects(iohyve('start', { name: text(101) }), {
      code: 400,
      detail: /name of a guest: up to 100/,
    });
    // The download that was accepted above may start only now.
    t.strictSame(
      host.takeCalls().filter((call) => !call.startsWith('iohyve fetch ')),
      [],
    );
    await t.rejects(iohyve('start', { name: text(100) }), { code: 404 });
  });

  await t.test('a search gives 500 packages, and says when there are more', async (t) => {
    for (const [term, truncated] of [['usual'], ['sample', 'true']]) {
      const reply = await search({ search_term: term });
      t.strictSame([reply.pkg_search.results_order.length, reply.truncated], [500, truncated]);
    }
  });

  await t.test('files are listed for 20 packages', async (t) => {
    const filesAmong = async (count) =>
      (await pkg('pkg_info', { pkg_origins: names(count), result: 'full' })).pkg_info.dh0.files;
    t.strictSame([await filesAmong(20), await filesAmong(21)], [['/opt/dh0'], undefined]);
  });

  for (const [status, minutes] of Object.entries({ updatesavailable: 12 * 60, checkfailed: 5 })) {
    await t.test(`${status} serves for ${minutes} minutes`, async (t) => {
      const askAfter = async (age) => {
        const check = { status, details: '', checkedAt: Date.now() - age * 60_000 };
        await daemon.sql`
          insert into host_state select id, 'updates.lastCheck', ${daemon.sql.json(check)} from machines
          on conflict (machine_id, key) do update set value = excluded.value`;
        return (await update('checkupdates')).checkupdates.status;
      };
      t.strictSame([await askAfter(minutes - 1), await askAfter(minutes)], [status, 'checkingforupdates']);
      await jobs.finished('sysadm_update_checkupdates');
    });
  }

  await daemon.checkSurvived(t);
});
