import t from 'tap';
import { htmlToText, sanitizeHtml } from '../../../dist/features/alerts/html.js';
import { isSafeAction } from '../../../dist/common/links.js';
import { seeded } from '../../support/random.js';

t.test('details keep their formatting and lose whatever could run or load', async (t) => {
  const cases = [
    ['<p>This alert has <i>lots</i> of fields.</p>'],
    ['<p>One</p>\n<p>Two &amp; three</p>'],
    ['<a href="https://example.org/?a=1&amp;b=2">x</a>'],
    ['<a href="/tools/#tool-20">x</a>'],
    ['a<script>alert("<b>")</script>b<STYLE>p{}</STYLE>c', 'abc'],
    ['<p onclick="x()" style="position:fixed">a</p>', '<p>a</p>'],
    ['<img src=x onerror=x()>', '&lt;img src=x onerror=x()&gt;'],
    ['<a href="javascript:x()">a</a>', '<a>a</a>'],
    ['<a href="&#106;avascript&colon;x()">a</a>', '<a>a</a>'],
    ['<a href="java&Tab;script:x()">a</a>', '<a>a</a>'],
    ['<a href="data:image/svg+xml,x">a</a>', '<a>a</a>'],
    [`<a title=t href='/a"onclick="x()'>a</a>`, '<a href="/a&quot;onclick=&quot;x()">a</a>'],
    ['</div></p><b>a<!-- note -->', '<b>a</b>'],
    ['<ul><li>a<li>b</ul>x<br/>', '<ul><li>a</li><li>b</li></ul>x<br>'],
    ['if a < b and c > d, mail <root@nas1>', 'if a &lt; b and c &gt; d, mail &lt;root@nas1&gt;'],
    ['x <b', 'x &lt;b'],
    [`${'<b>'.repeat(33)}a`, `${'<b>'.repeat(32)}a${'</b>'.repeat(32)}`],
    [`<a ${'x '.repeat(30_000)}href="/">a</a>`, '<a>a</a>'],
  ];
  for (const [html, expected = html] of cases) t.equal(await sanitizeHtml(html), expected, html.slice(0, 60));
});

t.test('any soup of markup gives balanced, plain tags, and stays as it is from then on', async (t) => {
  const random = seeded(6);
  const pieces =
    `< > </ /> " ' = <a <p> </p> <b> </b> </a> <li> <script> </script> <svg <!-- --> href= onload=
    javascript: https://h/ &#58; &quot; \` x`.split(/\s+/);
  const faults = [];
  for (let round = 0; round < 3000; round++) {
    const html = Array.from({ length: 14 }, () => random.pick([...pieces, ' ', ' ', '\n'])).join('');
    const clean = await sanitizeHtml(html);
    let rest = clean.replace(/<a href="([^"<>]*)">/g, (tag, target) =>
      /^\s*javascript/.test(target) ? tag : '<a>',
    );
    for (let before; before !== rest;) [before, rest] = [rest, rest.replace(/<(a|b|p|li)>[^<>]*<\/\1>/g, '')];
    if (/[<>]/.test(rest) || (await sanitizeHtml(clean)) !== clean) faults.push({ html, clean });
  }
  t.same(faults.slice(0, 3), []);
});

t.test('an action is a name or a link that cannot run script', async (t) => {
  const safe = [
    '__retry_job',
    '_edit_tool',
    '/tools/#tool-20',
    'page?a=b:c&d',
    'HTTPS://h/a b',
    'mailto:a@h',
  ];
  const unsafe = [
    '',
    'javascript:x()',
    'JaVaScRiPt:x()',
    ' javascript:x()',
    'java\nscript:x()',
    '\x01javascript:x',
  ];
  unsafe.push(
    'data:text/html,x',
    'vbscript:x',
    'blob:https://h/1',
    'file:///a',
    'javascript&#58;x()',
    '__a/../../restart',
  );
  t.same(safe.filter(isSafeAction), safe);
  t.same(unsafe.filter(isSafeAction), []);
});

t.test('details read well as plain text', async (t) => {
  const html =
    '<p>a &lt; b &amp;amp; &#233;&#x21;</p>\n<ul><li>one</li><li><a href="https://h/">two</a></li></ul>';
  t.equal(htmlToText(html), 'a < b &amp; é!\n- one\n- two (https://h/)');
});
