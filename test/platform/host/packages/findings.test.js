import t from 'tap';
import { withFindings } from '../../../../dist/features/packages/update-check.js';
import { parseBootEnvironments } from '../../../../dist/platform/host/bectl.js';
import { readAptFindings, readPkgFindings } from '../../../../dist/platform/host/packages/findings.js';
import { hasNewerKernel } from '../../../../dist/platform/host/packages/linux-kernel.js';
import { pkg } from '../../../../dist/platform/host/packages/pkg.js';
import { readAptPlan, readPkgPlan } from '../../../../dist/platform/host/packages/plans.js';
import { seeded } from '../../../support/random.js';

const brief = (changes) => changes.map((change) => Object.values(change).join(' '));
const AUDITED = '0 problem(s) in 0 package(s) found.\n';

t.test("apt's plan", async (t) => {
  const plan = `The following packages have been kept back:
  zfs-dkms
  zfsutils-linux zfs-zed
3 upgraded, 1 newly installed, 0 to remove and 3 not upgraded.
Inst libc6:i386 [2.36-9] (2.36-9+deb12u3 Debian-Security:12/stable-security [i386]) []
Inst curl [8.5.0-2] (8.5.0-2ubuntu10.6 Ubuntu:24.04/noble-updates, Ubuntu:24.04/noble-security [amd64])
Inst debian-security-support [1:12+1] (1:12+2 Debian:12.9/stable [all]) [libapache2-mod-security:amd64 ]
Inst linux-image-6.1.0-31-amd64 (6.1.128-1 Debian-Security:12/stable-security [amd64])
Conf curl (8.5.0-2ubuntu10.6 Ubuntu:24.04/noble-updates [amd64])
`;
  const { packages, heldBack, error } = readAptFindings({ plan, all: plan });
  t.strictSame(brief(packages), [
    'libc6:i386 upgrade 2.36-9 2.36-9+deb12u3 true',
    'curl upgrade 8.5.0-2 8.5.0-2ubuntu10.6 true',
    'debian-security-support upgrade 1:12+1 1:12+2 false',
    'linux-image-6.1.0-31-amd64 install  6.1.128-1 true',
  ]);
  t.strictSame([heldBack, error], [['zfs-dkms', 'zfsutils-linux', 'zfs-zed'], null]);
});

t.test("pkg's plan", async (t) => {
  const plan = `Installed packages to be UPGRADED:
\tFreeBSD-runtime: 15.0 -> 15.0p1 [FreeBSD-base]
\tcurl: 8.4.0 -> 8.5.0_1,1 [FreeBSD-ports] (vulnerable!)

Installed packages to be REINSTALLED:
\tpy311-yaml-6.0.1 [FreeBSD-ports] (direct dependency changed: python311)

Number of packages to be upgraded: 2
`;
  const all = `${AUDITED}git-2.43.0    <   needs updating (remote has 2.44.0)\n${plan}`;
  const { packages, heldBack } = readPkgFindings({ plan, all });
  t.strictSame(brief(packages), [
    'FreeBSD-runtime upgrade 15.0 15.0p1 true',
    'curl upgrade 8.4.0 8.5.0_1,1 false',
    'py311-yaml reinstall 6.0.1 6.0.1 false',
  ]);
  t.strictSame(heldBack, ['git']);
});

t.test('silence, or a repository that was not reached, is no "up to date"', async (t) => {
  for (const read of [readAptFindings, readPkgFindings])
    t.match(read({ plan: '', all: '' }).error, /no plan/);
  const plan = 'Unable to update repository Extra\nYour packages are up to date.\n';
  t.equal(readPkgFindings({ plan, all: AUDITED + plan }).error, 'Unable to update repository Extra');
  t.equal(parseBootEnvironments('default NR / 1G 2024-01-15 09:30\n'), undefined);
});

t.test('a check that an older version stored still tells what waits', async (t) => {
  const details =
    'The following files will be updated as part of updating to\n14.2-RELEASE-p3:\n/bin/sh\nInstalled packages to be UPGRADED:\n\tcurl: 1 -> 2\n';
  const { findings } = withFindings(pkg(), { status: 'updatesavailable', details, checkedAt: 1 });
  t.match(findings, { base: '14.2-RELEASE-p3', packages: [{ name: 'curl' }], securityError: /no result/ });
});

t.test('any names and versions come back from a plan', async (t) => {
  const random = seeded(19);
  const word = (letters) => `a${random.text(letters, 12)}`;
  const changes = Array.from({ length: 500 }, () => ({
    name: word('ab1-+._'),
    action: 'upgrade',
    installed: word('019._,+~:-'),
    available: `${word('019._,+~:-')}z`,
    security: false,
  }));
  const lines = (format) =>
    changes.map(({ name, installed, available }) => format(name, installed, available)).join('');
  t.strictSame(
    readAptPlan(lines((name, from, to) => `Inst ${name} [${from}] (${to} Debian:12/stable [all])\n`)),
    changes,
  );
  t.strictSame(
    readPkgPlan(
      `Installed packages to be UPGRADED:\n${lines((name, from, to) => `\t${name}: ${from} -> ${to}\n`)}`,
    ),
    changes,
  );
});

t.test('a newer kernel counts only if it is of the flavor that runs', async (t) => {
  const boot = ['6.1.0-9-amd64', '6.1.0-18-amd64', '6.1.0-20-rt-amd64'].map(
    (release) => `vmlinuz-${release}`,
  );
  const running = ['6.1.0-9-amd64', '6.1.0-18-amd64', '5.10.0-1-amd64'];
  t.strictSame(
    running.map((release) => hasNewerKernel(boot, release)),
    [true, false, false],
  );
});
