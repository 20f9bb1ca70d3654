import t from 'tap';
import { parseAbilities } from '../../../dist/platform/host/zfs/abilities.js';
import { destroySnapshots, takeSnapshot } from '../../../dist/platform/host/zfs/changes.js';
import { condemned, planPrune, scheduledLabel } from '../../../dist/features/snapshots/prune.js';
import { Zone } from '../../../dist/features/scheduling/zone.js';
import { Meter } from '../../../dist/features/replication/transfer/pump.js';
import { replicate } from '../../../dist/features/replication/transfer/replicate.js';
import { negotiate } from '../../../dist/features/replication/transfer/survey.js';
import { OPENZFS_USAGE, scriptedZfs } from '../../support/scripted-zfs.js';

const TOKEN = '1-e604ea4bf-e0-789c63a2';
const MARK = '-o deckhand:copy=abc:copy:vault/a';
const SNAPSHOTS = { 'tank/a@1': { guid: 1 }, 'tank/a@2': { guid: 26 }, 'tank/a@3': { guid: 3 } };
const CUT_OFF = { vault: {}, 'vault/a': { receive_resume_token: TOKEN }, 'vault/a@1': { guid: 1 } };

const tokenSays =
  ({ guid = '0x1a', name = 'tank/a@2', raw = false, ...result }) =>
  (command) => {
    const contents = `resume token contents:\nnvlist version: 0\n\ttoguid = ${guid}\n\ttoname = ${name}\n${raw ? '\trawok = 1\n' : ''}`;
    if (command === `send -nvP -t ${TOKEN}`)
      return { stdout: `${contents}incremental\ttank/a@1\t${name}\t700\n`, ...result };
    return command.startsWith('send -nvP')
      ? { stdout: 'incremental\t2\ttank/a@3\t50\nsize\t50\n' }
      : undefined;
  };

const run = async ({
  dataset = {},
  copy = { vault: {} },
  answer,
  features,
  definition,
  children,
  target = scriptedZfs(copy, { features }),
}) => {
  const source = scriptedZfs({ 'tank/a': dataset, ...SNAPSHOTS, ...children }, { answer });
  const defaults = {
    dataset: 'tank/a',
    copy: 'vault/a',
    ssh: null,
    recursive: true,
    exclude: [],
    target_retention: 'all',
  };
  const result = { source, target };
  await replicate(
    { tag: 'abc', definition: { ...defaults, ...definition } },
    {
      ends: await negotiate(source, target, 'vault/a'),
      tag: 'abc',
      meter: new Meter(null),
      onPlanned: (total) => (result.total = total),
      onSend() {},
    },
  );
  return { ...result, sends: source.asked(/^send (?!-n)/), receives: target.asked(/^receive/) };
};

t.test('abilities come from the usage text', async (t) => {
  t.match(parseAbilities(OPENZFS_USAGE), {
    snapshotMany: true,
    destroyMany: true,
    estimate: true,
    sendFlags: /w.*t/,
    receiveFlags: /s/,
  });
  const old =
    '\tdestroy [-rRd] <snapshot>\n\tsnapshot [-r] [-o property=value] ... <filesystem@snapname>\n\tsend [-RDp] [-[iI] snapshot] <snapshot>\n\treceive [-vnF] <filesystem>\n';
  t.strictSame(parseAbilities(old), {
    snapshotMany: false,
    destroyMany: false,
    estimate: false,
    setMany: false,
    bookmarks: false,
    sendFlags: 'RDp',
    receiveFlags: 'vnF',
  });
});

t.test('a new copy is received resumably, unmounted and guarded from its first byte', async (t) => {
  const { sends, receives } = await run({});
  t.strictSame(sends, [
    'send -L -c tank/a@1',
    'send -L -c -i tank/a@1 tank/a@2',
    'send -L -c -i tank/a@2 tank/a@3',
  ]);
  t.strictSame(receives.slice(0, 2), [
    `receive -u -s -o canmount=noauto -o readonly=on ${MARK} vault/a`,
    'receive -u -s vault/a',
  ]);
});

t.test('a volume gets no mount property, and an old pool no new flag', async (t) => {
  const { sends, receives, target } = await run({ dataset: { type: 'volume' }, features: [] });
  t.strictSame([sends[0], receives[0]], ['send tank/a@1', `receive -u -o readonly=on ${MARK} vault/a`]);
  t.strictSame(target.asked(/^set canmount/), []);
});

t.test('a cut stream goes on from its token', async (t) => {
  const { sends, receives, total } = await run({ copy: CUT_OFF, answer: tokenSays({}) });
  t.strictSame(sends, [`send -t ${TOKEN}`, 'send -L -c -i tank/a@2 tank/a@3']);
  t.notOk(receives.includes('receive -A vault/a'));
  t.equal(total, 750);
});

t.test('a snapshot that was renamed since the cut arrives under its new name', async (t) => {
  const { target } = await run({ copy: CUT_OFF, answer: tokenSays({ name: 'tank/a@before' }) });
  t.strictSame(target.asked(/^hold .*@(2|before)$/), ['hold deckhand-abc vault/a@2']);
});

t.test('a token that cannot or must not be used is discarded', async (t) => {
  const cases = {
    dead: {
      answer: tokenSays({
        exitCode: 255,
        stderr: "cannot resume send: 'tank/a@2' used in the initial send no longer exists",
      }),
    },
    corrupt: {
      answer: tokenSays({ exitCode: 255, stdout: '', stderr: 'cannot resume send: resume token is corrupt' }),
    },
    'for another dataset': { answer: tokenSays({ guid: '0x99', name: 'tank/secret@1' }) },
    'for the plain text of an encrypted one': {
      answer: tokenSays({}),
      dataset: { encryption: 'aes-256-gcm' },
    },
  };
  for (const [name, options] of Object.entries(cases)) {
    const { sends, receives } = await run({
      copy: { ...CUT_OFF, 'vault/a': { ...CUT_OFF['vault/a'], ...options.dataset } },
      ...options,
    });
    t.equal(receives[0], 'receive -A vault/a', name);
    t.match(sends, [/-i tank\/a@1 tank\/a@2$/, /-i tank\/a@2 tank\/a@3$/], name);
  }
});

t.test("another sender's unfinished dataset is left alone", async (t) => {
  const answer = tokenSays({ guid: '0x99', name: 'other/b@1', exitCode: 255, stderr: 'no longer exists' });
  await t.rejects(
    run({ copy: { vault: {}, 'vault/a': { receive_resume_token: TOKEN } }, answer }),
    /no snapshot in common/,
  );
});

t.test('an encrypted dataset goes raw, and in the clear only when the task says so', async (t) => {
  const dataset = { encryption: 'aes-256-gcm' };
  t.equal((await run({ dataset })).sends[0], 'send -w tank/a@1');
  await t.rejects(run({ dataset, features: [] }), { obstacle: { reason: 'encryption' } });
  t.equal(
    (await run({ dataset, features: [], definition: { send_decrypted: true } })).sends[0],
    'send tank/a@1',
  );
});

t.test('a copy that was sent in the clear gets no raw stream', async (t) => {
  const copy = { vault: {}, 'vault/a': {}, 'vault/a@1': { guid: 1 } };
  await t.rejects(run({ dataset: { encryption: 'aes-256-gcm' }, copy }), {
    obstacle: { reason: 'encryption' },
  });
});

t.test('a plain child of an encrypted dataset needs no key on the target', async (t) => {
  const children = { 'tank/a/b': {}, 'tank/a/b@1': { guid: 9 } };
  const { receives } = await run({ dataset: { encryption: 'aes-256-gcm' }, children });
  t.match(receives.at(-1), /-o encryption=off vault\/a\/b$/);
});

t.test('a token that the receiver rejects is discarded, but not one whose link was cut', async (t) => {
  const discardsAfter = async (complaint) => {
    const target = scriptedZfs(CUT_OFF, { complaint });
    await t.rejects(run({ target, answer: tokenSays({}) }), { message: complaint });
    return target.asked(/^receive -A/).length;
  };
  t.equal(await discardsAfter('cannot receive resume stream: invalid backup stream'), 1);
  t.equal(await discardsAfter('cannot receive resume stream: checksum mismatch or incomplete stream.'), 0);
});

t.test('a snapshot with exclusions is one command, without them and what is half received', async (t) => {
  const host = scriptedZfs({ tank: {}, 'tank/a': {}, 'tank/b': {}, 'tank/c': { inconsistent: 1 } });
  await takeSnapshot(host, {
    root: 'tank',
    label: 's',
    properties: {},
    included: ['tank/a', 'tank/c'],
    excluded: ['tank/b'],
  });
  t.strictSame(host.asked(/^(snapshot|destroy)/), ['snapshot tank@s tank/a@s']);
});

t.test(
  'planning a prune of 10,000 snapshots takes two calls, and destroying goes by the hundred',
  async (t) => {
    const entries = { tank: {} };
    for (let index = 0; index < 10_000; index++) {
      entries[`tank@${scheduledLabel(index * 3600)}`] = {
        guid: index,
        creation: index * 3600,
        'deckhand:schedule': 'abc',
      };
    }
    const host = scriptedZfs(entries);
    const scope = { dataset: 'tank', recursive: true, tag: 'abc', retention: { daily: 100 } };
    const doomed = condemned(await planPrune(host, scope, Zone.named('Europe/Rome')));
    t.strictSame([host.calls.length, doomed.length], [2, 9900]);
    t.equal((await destroySnapshots(host, doomed)).length, 9900);
    t.equal(host.asked(/^destroy tank@[^ %]+$/).length, 99);
  },
);
