import t from 'tap';
import { ErrorDisplay } from '../../../../dist/servers/sysadm/graphical/error-display.js';
import { PAGE_LISTS } from '../../../../dist/servers/sysadm/graphical/lists.js';
import { unwrapped } from '../../../support/graphical.js';

const WENDY = { username: 'wendy' };

function display(origin = 'sysadm-client') {
  const [sent, logged] = [[], []];
  const errors = new ErrorDisplay(origin, { warn: (entry) => logged.push(entry) }, (text) =>
    sent.push(JSON.parse(text)),
  );
  return {
    logged,
    reply: (id, args = {}) => errors.onReply({ id }, args),
    fail(id, message = 'It broke', { status = 424, caller = WENDY } = {}) {
      const isAnswered = errors.onFailure({ id }, { status, message }, caller ?? undefined);
      const messages = sent.splice(0);
      const named = (name) => messages.filter((one) => one.name === name);
      return {
        isAnswered,
        tray: named('life-preserver').map(({ args }) => args),
        pending: named('dispatcher').map(({ args }) => args),
        replies: named('response'),
      };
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
  for (const click of [1, 2]) t.equal(fail('client_page_iohyve_vm_start').tray.length, 1, `click ${click}`);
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
  const { tray } = display().fail('client_power_action', 'This needs admin', { status: 403, caller });
  t.match(tray, [{ message: /without a password.*LOCAL_LOGIN=full/ }]);
});

t.test('nothing is added for other programs, or before a login', async (t) => {
  const untouched = { isAnswered: false, tray: [], pending: [], replies: [] };
  t.strictSame(display('https://example.org').fail('sysadm_services_list'), untouched);
  for (const id of [0, '0', 'mine', 'sysadm-client-auth-auto']) t.strictSame(display().fail(id), untouched);
  t.strictSame(display().fail('sysadm_services_list', 'Log in first', { caller: null }), untouched);
});
