import t from 'tap';
import { chooseLanguage, wantsHtml } from '../../../dist/servers/api/negotiate.js';

t.test('Accept-Language', async (t) => {
  for (const [header, language] of [
    [undefined, 'en'],
    ['', 'en'],
    ['es', 'es'],
    ['DE-ch', 'de'],
    ['it_IT', 'it'],
    ['es-419', 'es'],
    ['fr', 'en'],
    ['est', 'en'],
    ['fr-CH, fr;q=0.9, it;q=0.8, de;q=0.7, *;q=0.5', 'it'],
    ['en;q=0.2, de ; q=0.9', 'de'],
    ['de, es', 'de'],
    ['de;q=0, es;q=0.1', 'es'],
    ['de;q=0', 'en'],
    ['de;q=much, it;q=0.1', 'it'],
    ['*, de;q=0.5', 'en'],
    [',;=,', 'en'],
  ]) {
    t.equal(chooseLanguage(header), language, String(header));
  }
});

t.test('an error is a page only for a caller who asks for HTML and not for JSON', async (t) => {
  for (const [header, isHtml] of [
    [undefined, false],
    ['*/*', false],
    ['application/json', false],
    ['text/html, application/json;q=0.1', false],
    ['text/html;q=0', false],
    ['text/html', true],
    ['text/html, application/json;q=0', true],
    ['text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8', true],
  ]) {
    t.equal(wantsHtml(header), isHtml, String(header));
  }
});
