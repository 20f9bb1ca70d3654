import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { MAX_KEY_CHARACTERS, type PublicKey, parsePublicKey } from '../platform/net/public-key.js';
import { SetupError, errorMessage } from '../common/errors.js';
import { decodeConfig } from '../platform/config/file.js';

/** Reads a public key or certificate from a file, or from standard input for `-`. */
export async function readPublicKeyFile(path: string): Promise<PublicKey> {
  try {
    const input = path === '-' ? process.stdin : createReadStream(path, { end: 4 * MAX_KEY_CHARACTERS });
    // A key that was pasted from a mail may be indented.
    return parsePublicKey(
      decodeConfig(await buffer(input))
        .replace(/^[ \t]+|\r(?=\n)/gm, '')
        .replaceAll('\r', '\n'),
    );
  } catch (cause) {
    throw new SetupError(`Cannot read a public key from ${path}: ${errorMessage(cause)}`, { cause });
  }
}
