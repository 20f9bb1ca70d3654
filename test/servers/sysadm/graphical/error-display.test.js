import t from 'tap';
import { ErrorDisplay } from '../../../../dist/servers/sysadm/graphical/error-display.js';
import { JobFailures } from '../../../../dist/servers/sysadm/graphical/job-failures.js';
import { PAGE_LISTS } from '../../../../dist/servers/sysadm/graphical/lists.js';
import { unwrapped } from '../../../support/graphical.js';

const WENDY = { username: 'wendy' };

function display({ origin = 'sysadm-client', caller = WENDY } = {}) {
  const [sent, logged] = [[], []];
  let announce;
  const errors = new ErrorDisplay(
    {
      log: { warn: (entry) => logged.push(entry) },
      jobFailures: new JobFailures({ listen: (_topic, listener) => (announce = listener) }),
    },
    { origin, caller: () => caller ?? undefined, send: (text) => sent.push(JSON.parse(text)) },
  );
  function takeSent() {
    const messages = sent.splice(0);
    const named = (name) => messages.filter((one) => one.name === name);
    return {
      tray: named('life-preserver').map(({ args }) => args),
      pending: named('dispatcher').map(({ args }) => args),
      replies: named('response'),
    };
  }
  return {
    logged,
    reply: (id, args = {}) => errors.onReply({ id }, args),
    fail: (id, message = 'It broke', status = 424, args = {}) => ({
      isAnswered: errors.onFailure({ id, args }, { status, message }),
      ...takeSent(),
    }),
    finish(processId, outcome, text) {
      announce({ data: { job: { id: 7, processId, state: 'finished', outcome }, outputs: [{ text }] } });
      return takeSent();
    },
  };
}

t.test(
  'a list that cannot be read is answered with its error, and each other request redraws it',
  async (t) => {
    for (const { id, buttons = [], reads = [], isPolled } of PAGE_LISTS) {
      for (const request of [id, ...buttons, ...reads]) {
        const { isAnswered, tray, replies } = display().fail(request, 'Broken');
        t.equal(isAnswered, request === id, request);
        t.match(tray, [{ message: /Broken$/ }]);
        t.strictSame(
          replies.map((reply) => reply.id),
          isPolled && request !== id ? [] : [id],
        );
        if (replies[0]) t.match(JSON.stringify(replies[0].args), 'Broken');
      }
    }
  },
);

t.test('an error stays until its request works, a button works or the page is left', async (t) => {
  const rows = { services: { sshd: { name: 'sshd' } } };
  const cases = [
    ['sysadm_services_list', 'sysadm_services_list'],
    ['sysadm_services_stop', 'sysadm_services_start'],
    ['sysadm_services_stop', 'cp_client_auto_query_id'],
  ];
  for (const [failed, worked] of cases) {
    const { fail, reply } = display();
    fail(failed);
    if (failed !== worked)
      t.strictSame(Object.keys(reply('sysadm_services_list', rows).services), ['sshd', '! Error']);
    reply(worked);
    t.strictSame(reply('sysadm_services_list', rows), rows);
  }
});

t.test('a list that fails does not show its old rows, and is reported once while it is polled', async (t) => {
  const { fail, reply, logged } = display();
  const id = 'client_page_iohyve_list_vm';
  reply(id, { listvms: { web: { running: 'YES' } } });
  t.strictSame(Object.keys(fail(id).replies[0].args.listvms), ['! Error']);
  t.match(fail(id), { tray: { length: 0 }, replies: { length: 1 } });
  t.equal(logged.length, 1);
  t.strictSame(
    [1, 2].map(() => fail('page_task_man_mem_check').tray.length),
    [1, 0],
  );
  for (const click of [1, 2]) t.equal(fail('client_page_iohyve_vm_start').tray.length, 1, `click ${click}`);
});

t.test('the error stands beside the service that was chosen, and says where force is', async (t) => {
  const { fail, reply } = display();
  const [sshd, web] = ['sshd', 'web'].map((name) => ({ name, is_running: 'true', description: 'A server' }));
  reply('sysadm_services_list', { services: { sshd, web } });
  const { services } = fail('sysadm_services_stop', 'Needs force', 409, { services: ['sshd'] }).replies[0]
    .args;
  t.strictSame(services, { sshd: { ...sshd, description: services.sshd.description }, web });
  t.equal(
    unwrapped(services.sshd.description),
    "Not done: Needs force (in Deckhand's console or command line)",
  );
});

t.test('AppCafe gets a pending row, which does not make it ask again', async (t) => {
  const { isAnswered, pending, tray } = display().fail('sysadm_pkg_auto_pkg_remove');
  t.notOk(isAnswered);
  t.match(pending, [{ event_system: 'sysadm/pkg', state: 'error', action: 'It broke' }]);
  t.match(tray, [{ class: /\/pkg$/ }]);
});

t.test('a running update stays on show', async (t) => {
  const { fail, reply } = display();
  const running = { checkupdates: { status: 'updaterunning' } };
  fail('page_updates_startup');
  t.strictSame(reply('page_updates_checkup', running), running);
});

t.test('a check that is under way, failed or missing is not drawn as an empty list', async (t) => {
  const check = (checkupdates) => display().reply('page_updates_checkup', { checkupdates }).checkupdates;
  t.equal(check({ status: 'checkingforupdates' }), undefined);
  t.match(check({ status: 'checkfailed', error: 'No route\nto host' }), {
    status: 'updatesavailable',
    majorupgrade: { version: 'none\nThe check failed: No route to host' },
  });
  t.match(check({ status: 'notchecked' }).majorupgrade.version, 'no check has run');
  t.strictSame(check({ status: 'noupdates' }), { status: 'noupdates' });
});

t.test("a button's job is reported if it fails, with the end of its output", async (t) => {
  const { reply, finish } = display();
  const start = () => reply('sysadm_pkg_auto_pkg_install', { pkg_install: { proc_id: 'mine' } });
  const expected = { succeeded: [], killed: [], failed: ['Failed: Job 7: b c d'] };
  for (const [outcome, rows] of Object.entries({
    ...expected,
    timed_out: ['Failed: Job 7 (timed out): b c d'],
  })) {
    start();
    t.strictSame(finish('theirs', 'failed', '').tray, []);
    const { pending } = finish('mine', outcome, 'a\nb\r\nc\n\nd\n');
    t.strictSame(
      pending.map(({ action }) => action),
      rows,
    );
  }
  t.strictSame(finish('mine', 'failed', '').tray, [], 'a later job of that name is not its own');
});

t.test('text stays text, and whole', async (t) => {
  const { tray, replies } = display().fail('sysadm_pkg_auto_pkg_search', '<img src="x"> a&b\nc');
  t.match(tray[0].message, '<img src="x"> a&&b c');
  t.equal(replies[0].args.pkg_search['! Error'].comment, '<p>Failed: &#60;img src="x"&#62; a&#38;b c</p>');

  for (let length = 1; length < 130; length++) {
    const text = `a ${'x'.repeat(length)} b c`;
    const { description } = display().fail('sysadm_services_list', text).replies[0].args.services['! Error'];
    t.equal(description.replace(/\s/g, ''), `Failed:${text.replaceAll(' ', '')}`);
    t.ok(description.split('\n').every((line) => line.length <= 60));
  }
  const long = display().fail('sysadm_services_list', 'word '.repeat(10_000));
  t.ok(long.tray[0].message.length < 250);
  t.ok(unwrapped(long.replies[0].args.services['! Error'].description).length < 1100);
});

t.test('a login without a password is told why it can only read', async (t) => {
  const caller = { ...WENDY, isReadOnly: true };
  const { tray } = display({ caller }).fail('client_power_action', 'This needs admin', 403);
  t.match(tray, [{ message: /without a password.*LOCAL_LOGIN=full/ }]);
});

t.test('nothing is added for other programs, or before a login', async (t) => {
  const untouched = { isAnswered: false, tray: [], pending: [], replies: [] };
  t.strictSame(display({ origin: 'https://example.org' }).fail('sysadm_services_list'), untouched);
  for (const id of [0, '0', 'mine', 'sysadm-client-auth-auto']) t.strictSame(display().fail(id), untouched);
  t.strictSame(display({ caller: null }).fail('sysadm_services_list'), untouched);
});
