import { execa } from 'execa';
import t from 'tap';
import { joinWords, splitWords } from '../../dist/common/command-words.js';
import { seeded } from '../support/random.js';

t.test('quotes group words, and nothing else is special', async (t) => {
  const cases = [
    ['ls  -l\t/tmp\n', ['ls', '-l', '/tmp']],
    [`sh -c 'echo "a b"'`, ['sh', '-c', 'echo "a b"']],
    [`a"b c"'d e'f`, ['ab cd ef']],
    [`echo '' ""`, ['echo', '', '']],
    ['echo $HOME; * | a\\ b `c`', ['echo', '$HOME;', '*', '|', 'a\\', 'b', '`c`']],
    ['a\u00a0b', ['a\u00a0b']],
    ['  ', []],
  ];
  for (const [command, words] of cases) t.strictSame(splitWords(command), words, command);
});

t.test('an unclosed quote is named', async (t) => {
  t.throws(() => splitWords(`echo it's`), { status: 400, message: /never closes the quote '/ });
  t.throws(() => splitWords(`echo 'a' "b`), { status: 400, message: /never closes the quote "/ });
});

t.test('any words survive joining, for us and for a shell', async (t) => {
  const random = seeded(1);
  const words = random.array(2000, () => random.text(`ab '"\\$*;\n\té😀=~#`, 6));
  t.strictSame(splitWords(joinWords(words)), words);
  const { stdout } = await execa('sh', ['-c', `printf '%s\\0' ${joinWords(words)}`]);
  t.strictSame(stdout.split('\0').slice(0, -1), words);
});
