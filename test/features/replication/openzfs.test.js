import t from 'tap';
import { parseAbilities } from '../../../dist/platform/host/zfs/abilities.js';
import { takeSnapshot } from '../../../dist/platform/host/zfs/changes.js';
import { ZfsError } from '../../../dist/platform/host/zfs/host.js';
import { isAway } from '../../../dist/features/replication/hosts.js';
import { findExpired } from '../../../dist/features/replication/transfer/prune.js';
import { Meter } from '../../../dist/features/replication/transfer/pump.js';
import { replicate } from '../../../dist/features/replication/transfer/replicate.js';
import { negotiate } from '../../../dist/features/replication/transfer/ends.js';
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
  snapshots = SNAPSHOTS,
  target = scriptedZfs(copy, { features }),
}) => {
  const source = scriptedZfs({ 'tank/a': dataset, ...snapshots, ...children }, { answer });
  const defaults = {
    dataset: 'tank/a',
    copy: 'vault/a',
    ssh: null,
    recursive: true,
    exclude: [],
    target_retention: 'all',
  };
  const order = { tag: 'abc', definition: { ...defaults, ...definition } };
  let estimate;
  const outcome = await replicate({
    order,
    ends: await negotiate({ source, target }, order.definition),
    meter: new Meter(null),
    onPlanned: (given) => (estimate = given),
    report: async () => {},
    log() {},
    note() {},
    onStream() {},
  });
  const [sends, receives] = [source.asked(/^send (?!-n)/), target.asked(/^receive/)];
  return { outcome, source, target, sends, receives, total: await estimate() };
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
  t.strictSame(sends, ['send -L -c tank/a@1', 'send -L -c -I tank/a@1 tank/a@3']);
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

t.test('a snapshot that was renamed since the cut is resumed all the same', async (t) => {
  const { sends } = await run({ copy: CUT_OFF, answer: tokenSays({ name: 'tank/a@before' }) });
  t.strictSame(sends, [`send -t ${TOKEN}`, 'send -L -c -i tank/a@2 tank/a@3']);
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
    t.match(sends, [/-I tank\/a@1 tank\/a@3$/], name);
  }
});

t.test("another sender's unfinished dataset is left alone", async (t) => {
  const answer = tokenSays({ guid: '0x99', name: 'other/b@1', exitCode: 255, stderr: 'no longer exists' });
  const copy = { vault: {}, 'vault/a': { receive_resume_token: TOKEN } };
  t.match(await run({ copy, answer }), {
    outcome: { error: /no snapshot in common/ },
    receives: { length: 0 },
  });
});

t.test('an encrypted dataset goes raw, and in the clear only when the task says so', async (t) => {
  const dataset = { encryption: 'aes-256-gcm' };
  t.equal((await run({ dataset })).sends[0], 'send -w tank/a@1');
  t.match((await run({ dataset, features: [] })).outcome, { obstacle: { reason: 'encryption' } });
  t.equal(
    (await run({ dataset, features: [], definition: { send_decrypted: true } })).sends[0],
    'send tank/a@1',
  );
});

t.test('a copy that was sent in the clear gets no raw stream', async (t) => {
  const copy = { vault: {}, 'vault/a': {}, 'vault/a@1': { guid: 1 } };
  t.match((await run({ dataset: { encryption: 'aes-256-gcm' }, copy })).outcome, {
    obstacle: { reason: 'encryption' },
  });
});

t.test('a plain child of an encrypted dataset needs no key on the target', async (t) => {
  const children = { 'tank/a/b': {}, 'tank/a/b@1': { guid: 9 } };
  const { receives } = await run({ dataset: { encryption: 'aes-256-gcm' }, children });
  t.match(
    receives.find((line) => line.endsWith('/b')),
    /-o encryption=off vault\/a\/b$/,
  );
});

t.test('a token that the receiver rejects is discarded, but not one whose link was cut', async (t) => {
  const discardsAfter = async (complaint) => {
    const target = scriptedZfs(CUT_OFF, { complaint });
    t.match((await run({ target, answer: tokenSays({}) })).outcome, { error: complaint, retry: true });
    return target.asked(/^receive -A/).length;
  };
  // As OpenZFS 2.1 to 2.4 word it.
  for (const words of [
    'cannot receive resume stream: invalid backup stream',
    'cannot receive resume stream: kernel modules must be upgraded to receive this stream.',
    'cannot receive resume stream: incompatible embedded data stream feature with encrypted receive.',
    'cannot receive resume stream: most recent snapshot of vault/a does not\nmatch incremental source',
    'cannot resume recv vault/a: Resuming recv on existing dataset without force',
  ])
    t.equal(await discardsAfter(words), 1, words);
  t.equal(await discardsAfter('cannot receive resume stream: out of space'), 0);
  t.equal(await discardsAfter('cannot receive resume stream: checksum mismatch or incomplete stream.'), 0);
});

const HAS_FIRST = { vault: {}, 'vault/a': { 'deckhand:copy': 'abc:copy:vault/a' }, 'vault/a@1': { guid: 1 } };
const changesOf = (host) => host.asked(/^(hold|release|bookmark|destroy|send (?!-n))/);

t.test('a released hold becomes a bookmark, and a range is held only while it is sent', async (t) => {
  const snapshots = { ...SNAPSHOTS, 'tank/a@1': { guid: 1, userrefs: 1 } };
  t.strictSame(changesOf((await run({ copy: HAS_FIRST, snapshots })).source), [
    'bookmark tank/a@1 tank/a#deckhand-abc_1',
    'release deckhand-abc tank/a@1',
    'hold deckhand-abc tank/a@1 tank/a@2 tank/a@3',
    'send -L -c -I tank/a@1 tank/a@3',
    'bookmark tank/a@3 tank/a#deckhand-abc_3',
    'release deckhand-abc tank/a@1 tank/a@2 tank/a@3',
    'destroy tank/a#deckhand-abc_1',
  ]);
});

t.test('a base that is only a bookmark is sent from', async (t) => {
  const snapshots = {
    'tank/a#deckhand-abc_1': { guid: 1 },
    'tank/a@2': { guid: 26 },
    'tank/a@3': { guid: 3 },
    'tank/a@4': { guid: 4 },
  };
  t.strictSame((await run({ copy: HAS_FIRST, snapshots })).sends, [
    'send -L -c -i tank/a#deckhand-abc_1 tank/a@2',
    'send -L -c -I tank/a@2 tank/a@4',
  ]);
});

t.test(
  'an account that may not bookmark keeps a hold, and one that may only send goes one by one',
  async (t) => {
    const denying = (pattern) => (command) =>
      pattern.test(command) ? { exitCode: 1, stderr: "cannot do 'tank/a@1': permission denied" } : undefined;
    const holding = await run({ copy: HAS_FIRST, answer: denying(/^bookmark/) });
    t.strictSame(holding.source.asked(/^release/), ['release deckhand-abc tank/a@1 tank/a@2']);
    t.match(await run({ copy: HAS_FIRST, answer: denying(/^(bookmark|hold|release)/) }), {
      outcome: { ok: true },
      sends: [/-i tank\/a@1 tank\/a@2/, /-i tank\/a@2 tank\/a@3/],
    });
  },
);

t.test(
  'a pulled stream sets no mount point, and one that is not plain replaces no placeholder',
  async (t) => {
    const definition = { direction: 'pull', ssh: { user: 'a', host: 'b' } };
    t.match((await run({ definition })).receives, [/-x mountpoint -x sharenfs -x sharesmb/, /-x mountpoint/]);
    const copy = { vault: {}, 'vault/a': { canmount: 'off', 'deckhand:copy': 'abc:placeholder:vault/a' } };
    const answer = (command) => (/^send -L/.test(command) ? { stdout: 'x'.repeat(400) } : undefined);
    t.match((await run({ definition, copy, answer })).outcome, {
      error: /not send the stream of a single snapshot/,
    });
  },
);

t.test('a pulled snapshot with a forged date takes the place of no real one', async (t) => {
  const day = (ago) => Math.floor(Date.now() / 1000) - ago * 86_400;
  const snapshots = [3, 2, 1, 3, 2, -1, -2, -3].map((ago) => ({ label: 'x', created: day(ago) }));
  const expired = (direction) =>
    findExpired(
      { timeZone: 'UTC', definition: { direction, adopted: ['*'], target_retention: { daily: 3 } } },
      snapshots,
    );
  t.strictSame([expired('push'), expired('pull')], [[0, 1, 2, 3, 4], []]);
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

t.test("a removable pool is away in either ZFS's words, and a missing source is a failure", async (t) => {
  const says = (stderr) => isAway({ removable: true, copy: 'usb/home' }, new ZfsError(stderr));
  for (const pool of ['usb', 'usb2']) {
    t.equal(says(`cannot open '${pool}': no such pool`), pool === 'usb');
    t.equal(says(`Cannot get properties of ${pool}: no such pool available.`), pool === 'usb');
  }
});
