import t from 'tap';
import { graphicalFormat } from '../../../../dist/servers/sysadm/graphical/event-format.js';
import { Topics } from '../../../../dist/servers/sysadm/topics.js';
import { dispatcherTopic } from '../../../../dist/servers/sysadm/topics/dispatcher.js';

const topics = new Topics();
topics.descriptions.set('dispatcher', dispatcherTopic);

const LOG = Buffer.from('één\ntwo\nthree\n');
const piece = (step, start, end) => ({ step, start, end, text: LOG.toString('utf8', start, end) });

function event(kind, state, outputs, live) {
  const times = { startedAt: 0, finishedAt: null };
  const names = { id: 1, processId: 'sysadm_update_runupdates::{1}', commands: ['a', 'b'] };
  const job = { ...times, ...names, kind, state, steps: [], metadata: {}, outcome: null };
  return { topic: 'dispatcher', data: { job, outputs, live } };
}

t.test('each byte of a log is sent once, whether or not it went out live', async (t) => {
  for (const [kind, field] of Object.entries({ 'sysadm/update': 'update_log', 'sysadm/pkg': 'pkg_log' })) {
    const format = graphicalFormat(topics);
    const events = [
      event(kind, 'pending', []),
      event(kind, 'running', [piece(0, 0, 6)], true),
      event(kind, 'running', [piece(0, 0, 10)]),
      event(kind, 'running', [piece(0, 6, 10)], true),
      event(kind, 'finished', [piece(0, 0, 10), piece(1, 10, 16)]),
    ];
    const shown = events.map((one) => JSON.parse(format.render(one)).args[field]);
    t.strictSame(shown, ['', 'één\n', 'two\n', '', 'three\n']);
  }
});

t.test('the end of an update does not make the tray ask for a reboot', async (t) => {
  const ending = event('sysadm/update', 'finished', []);
  const { process_details, ...rest } = JSON.parse(topics.formats.stock.render(ending)).args;
  t.ok(process_details, 'other subscribers get the record');
  t.strictSame(JSON.parse(graphicalFormat(topics).render(ending)).args, rest);
});

t.test('a plain job is as in the stock dialect', async (t) => {
  const plain = event(null, 'finished', [piece(0, 0, 10)]);
  t.equal(graphicalFormat(topics).render(plain), topics.formats.stock.render(plain));
});
