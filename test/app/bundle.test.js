import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { ROOT } from '../support/install.js';

const BUNDLE = join(ROOT, 'dist/app/serve.js');
const skip = Boolean(process.env.NO_BUNDLE) && 'NO_BUNDLE is set';

t.test(
  'the daemon is one file of one-byte characters, with the licenses of what it holds',
  { skip },
  async (t) => {
    const code = readFileSync(BUNDLE, 'utf8');
    t.same(code.match(/^import .* from ["']\..*|\bimport\(["']\..*/gm), null);
    t.same(code.match(/.*[\u0100-\uffff].*/g), null);
    const notices = readFileSync(join(ROOT, 'dist/BUNDLED-LICENSES.txt'), 'utf8');
    for (const name of ['zod', 'execa', 'cross-spawn'])
      t.match(notices, new RegExp(`== ${name} .*\n\n[^=]*Copyright`));
  },
);

t.test('it loads no rarely used library at the start', async (t) => {
  const script = `await import(${JSON.stringify(BUNDLE)});
    console.log(Object.keys((await import('node:module')).default._cache).join('\\n'))`;
  const { stdout } = await execa(process.execPath, ['--input-type=module', '-e', script]);
  t.match(stdout, /node_modules\/pino\//);
  t.notMatch(stdout, /node_modules\/(nodemailer|papaparse|iconv-lite|chardet|fflate|saxes|ws|xss)\//);
});
