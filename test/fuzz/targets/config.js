import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SetupError } from '../../../dist/common/errors.js';
import { loadSettings } from '../../../dist/platform/config/load.js';
import { SETTING_KEYS, SETTINGS } from '../../../dist/platform/config/schema.js';
import { scratchFolder } from '../../support/folders.js';

const config = join(scratchFolder(), 'deckhand.conf');

export const LARGEST = 256 * 1024;
export const SEEDS = [
  ...SETTING_KEYS.map((key) => `${key}=${SETTINGS[key].fallback}\n`),
  '\ufeff# Reachable\r\nexport listen = 0.0.0.0, ::1 # all\r\nSTATE_DIR="/srv/my state"  # here\r\n',
  'DATABASE_URL=“postgres://deckhand:pass#word@localhost:5432/deckhand?sslmode=require”\n; old\nwrapped text',
];

export function check(text) {
  const utf16 = Buffer.from(text, 'utf16le');
  // The length picks the encoding, so that a failing input is enough to repeat the failure.
  writeFileSync(config, [text, text, text, utf16, Buffer.from(utf16).swap16()][text.length % 5]);
  try {
    const { settings } = loadSettings({ flags: { config }, env: {} });
    assert.deepEqual(Object.keys(settings), SETTING_KEYS);
    for (const [key, value] of Object.entries(settings)) {
      assert.ok(typeof value !== 'number' || Number.isSafeInteger(value), `${key} is a whole number`);
      assert.ok(!String(value).includes('\0'), `${key} can be given to the system`);
    }
    return true;
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    assert.match(error.message, /deckhand\.conf(:\d+)?: |go together|are both/);
    assert.ok(error.message.length < 1000 && !/[\r\n]/.test(error.message), 'the message is one line');
    return false;
  }
}
