import { readdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import { execa } from 'execa';
import t from 'tap';

const HEAP_MIB = 192;

for (const file of readdirSync(join(import.meta.dirname, 'targets'))) {
  const { name } = parse(file);
  t.test(
    `${name}: damaged and stretched inputs are read or refused, in bounded time and memory`,
    async (t) => {
      const args = [`--max-old-space-size=${HEAP_MIB}`, join(import.meta.dirname, 'run.js'), name];
      const { exitCode, stdout, stderr } = await execa(process.execPath, args, { reject: false });
      t.strictSame({ exitCode, stderr }, { exitCode: 0, stderr: '' });
      const { accepted, refused } = JSON.parse(stdout);
      t.ok(accepted > 100 && refused > 100, `both ways were tried: ${stdout}`);
    },
  );
}
