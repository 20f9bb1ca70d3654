import t from 'tap';
import { renderPhrase } from '../../../dist/common/phrase.js';
import { convertSanoid } from '../../../dist/features/snapshots/sanoid/convert.js';

const DATASETS =
  'tank tank/home tank/home/ann tank/home/ann/mail tank/home/tmp tank/vm tank/vm/a tank/vm/b vault'.split(
    ' ',
  );

function convert(text) {
  const { schedules, notes } = convertSanoid(text, DATASETS);
  const brief = ({ definition: { dataset, recursive, exclude, frequency, retention } }) =>
    [
      dataset + (recursive ? '/**' : ''),
      ...exclude.map((name) => `-${name}`),
      frequency,
      new URLSearchParams(retention),
    ].join(' ');
  return {
    schedules: schedules.map(brief),
    notes: notes.map(({ line, reason }) => `${line}: ${renderPhrase(reason)}`),
    first: schedules[0]?.definition,
  };
}

const TEMPLATES = `
[template_busy]
\tfrequently = 4
\thourly = 36
\tdaily = 30
\tmonthly = 0
[template_calm]
\thourly = 0
\tfrequently = 0
\tdaily = 7 # a week
[template_ignore]
\tautosnap = no
\tautoprune = no`;

t.test('templates, defaults and recursion', async (t) => {
  const cases = {
    '[tank/vm]': ['tank/vm hourly hourly=48&daily=90&monthly=6'],
    '[tank/vm]\nuse_template = busy\nrecursive = yes': ['tank/vm/** 15min last=4&hourly=36&daily=30'],
    '[tank/vm]\nuse_template = busy , calm\ndaily_hour=3\ndaily_min=5': ['tank/vm daily@3:05 daily=7'],
    '[template_default]\nhourly=0\ndaily=0\n[mine]\npath=vault': ['vault monthly@1@0:00 monthly=6'],
    '[tank/home]\nuse_template=calm\nrecursive=yes\n[tank/home/tmp]\nuse_template=ignore\n[tank/home/ann]\ndaily=9':
      [
        'tank/home/** -tank/home/ann -tank/home/tmp daily@23:59 daily=7&monthly=6',
        'tank/home/ann daily@23:59 daily=9&monthly=6',
        'tank/home/ann/mail/** daily@23:59 daily=7&monthly=6',
      ],
    '[tank/home]\nuse_template=calm\nrecursive=yes\n[tank/home/ann]\nskip_children=yes': [
      'tank/home/** -tank/home/ann/mail daily@23:59 daily=7&monthly=6',
    ],
    '[tank/vm]\nuse_template=calm\nrecursive=yes\nprocess_children_only=yes': [
      'tank/vm/a/** daily@23:59 daily=7&monthly=6',
      'tank/vm/b/** daily@23:59 daily=7&monthly=6',
    ],
    '[tank/vm]\nuse_template=calm\nrecursive=zfs\n[tank/vm/a]\nautosnap=no': [
      'tank/vm/** daily@23:59 daily=7&monthly=6',
    ],
  };
  for (const [text, schedules] of Object.entries(cases)) {
    t.strictSame(convert(text + TEMPLATES).schedules, schedules, text);
    t.strictSame(
      convert(`\ufeff${text}${TEMPLATES}`.replaceAll('\n', ' \r\n')).schedules,
      schedules,
      'as Windows saves it',
    );
  }
});

t.test('what is not carried over is named by its line', async (t) => {
  const text = `[tank/vm/a]
    daily = 3
    [tank/vm]
    recursive = yes
    use_template = lost
    pruning_script = /bin/true
    hourly_warn = 2h
    daily_hour = 4
    [vault]
    autosnap = no
    [gone]`;
  t.match(convert(text).notes, {
    length: 7,
    ...[
      /^1: The later section/,
      /^5: .*no template "lost"/,
      /^6: "pruning_script"/,
      /^7: hourly_warn/,
      /^8: daily_hour/,
      /^9: .*only prunes/,
      /^11: .*no dataset "gone"/,
    ],
  });
});

t.test('scripts', async (t) => {
  t.match(
    convert("[vault]\npre_snapshot_script = echo 'a b' > /tmp/x\nno_inconsistent_snapshot = yes").first,
    {
      before_command: /^sh -c 'export SANOID_SCRIPT=pre .*; echo '"'"'a b'"'"' > \/tmp\/x'$/,
      after_command: null,
      command_timeout: 5,
      snapshot_if_before_fails: false,
    },
  );
});

t.test('what could be read in two ways is refused', async (t) => {
  const cases = {
    '[vault]\nautoprune = no # for now': /Line 2 .* must be yes or no/,
    '[vault]\ndaily = 7d': /Line 2 .* whole number/,
    '[vault]\ndaily = 7\ndaily = 8': /Line 3 .* on line 2/,
    'daily = 7': /before the first/,
    '[vault\n': /Line 1 .* neither/,
  };
  for (const [text, message] of Object.entries(cases))
    t.throws(() => convert(text), { kind: 'invalid', message });
});
