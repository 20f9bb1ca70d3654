import t from 'tap';
import { terminalText } from '../../../dist/clients/console/views/jobs/terminal-text.js';

const CASES = [
  ['colors', '\x1b[1;31mred\x1b[0m and plain', 'red and plain'],
  ['a window title', '\x1b]0;title\x07text', 'text'],
  ['a character set switch', '\x1b(Btext', 'text'],
  ['a progress line', 'start\n10%\r50%\r100%\ndone', 'start\n100%\ndone'],
  ['a progress line that has just returned', '10%\r50%\r', '50%'],
  ['Windows line ends', 'one\r\ntwo\r\n', 'one\ntwo\n'],
  ['NUL and the bell, but not a tab', 'a\0b\x07\tc', 'ab\tc'],
];

for (const [name, output, shown] of CASES) t.equal(terminalText(output), shown, name);
