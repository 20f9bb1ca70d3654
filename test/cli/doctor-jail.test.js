import { writeFileSync } from 'node:fs';
import { Server } from 'node:net';
import { join } from 'node:path';
import t from 'tap';
import { checkJail } from '../../dist/cli/doctor/jail.js';
import { scratchFolder } from '../support/folders.js';

t.test("in a stand-in for a jail, 127.0.0.1 may be the jail's public address", async (t) => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'sysctl'), '#!/bin/sh\necho 1\n', { mode: 0o755 });
  process.env.PATH = `${folder}:${process.env.PATH}`;
  t.intercept(process, 'platform', { value: 'freebsd' });
  t.match(await checkJail({ LISTEN: ['127.0.0.1'] }), { verdict: 'ok' });

  t.capture(Server.prototype, 'address', () => ({ address: '192.0.2.7' }));
  t.match(await checkJail({ LISTEN: ['127.0.0.1'] }), { verdict: 'problem', remedy: 'LISTEN=192.0.2.7' });
  t.match(await checkJail({ LISTEN: ['192.0.2.7'] }), { verdict: 'ok' });
});
