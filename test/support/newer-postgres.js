import { existsSync, readdirSync } from 'node:fs';
import { majorVersion } from '../../dist/platform/store/cluster/binaries.js';

const DEBIAN = '/usr/lib/postgresql';
const folders = [
  ...(existsSync(DEBIAN) ? readdirSync(DEBIAN) : []).map((major) => `${DEBIAN}/${major}/bin`),
  ...(process.env.TEST_NEWER_POSTGRES ? [process.env.TEST_NEWER_POSTGRES] : []),
];
const found = (
  await Promise.all(folders.map(async (binDir) => ({ binDir, major: await majorVersion(binDir) })))
)
  .filter(({ major }) => major !== undefined)
  .sort((a, b) => a.major - b.major);

/** Two real majors, each as `{ binDir, major }`. */
export const [older, newer] = [found[0], found.at(-1)];

/** For tap's `skip` option. */
export const withoutTwoMajors =
  older?.major === newer?.major &&
  'needs a second major of PostgreSQL; name its bin folder in TEST_NEWER_POSTGRES';
