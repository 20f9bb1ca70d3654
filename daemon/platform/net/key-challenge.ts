import { constants, type KeyObject, privateEncrypt, publicDecrypt, randomBytes } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';

export const CHALLENGE_SECONDS = 30;

/**
 * 192 characters. The original client sizes the buffer for its answer at twice the challenge, so this length
 * makes room for keys of up to 3072 bits, and it still fits one block of a 2048-bit key.
 */
const CHALLENGE_BYTES = 96;
const KEYS_PER_TURN = 16;
const PADDING = constants.RSA_PKCS1_PADDING;

/** The `auth_ssl` challenge of one connection. */
export class Challenge {
  readonly #now: () => number;
  #open?: { readonly text: string; readonly expiresAt: number };

  constructor(now: () => number = () => performance.now()) {
    this.#now = now;
  }

  /** Stage 1: a new `test_string`, in place of any earlier one. */
  issue(): string {
    const text = randomBytes(CHALLENGE_BYTES).toString('hex');
    this.#open = { text, expiresAt: this.#now() + CHALLENGE_SECONDS * 1000 };
    return text;
  }

  /** Stage 2: the candidate whose private key made `encrypted_string`. Right or wrong, the challenge is spent. */
  async findSigner<Candidate extends { readonly key: KeyObject }>(
    answer: string,
    candidates: readonly Candidate[],
  ): Promise<Candidate | undefined> {
    const open = this.#open;
    this.#open = undefined;
    if (open === undefined || this.#now() > open.expiresAt) return undefined;

    const proof = Buffer.from(answer, 'base64');
    for (const [index, candidate] of candidates.entries()) {
      if (proves(proof, open.text, candidate.key)) return candidate;
      if (index % KEYS_PER_TURN === KEYS_PER_TURN - 1) await nextTurn();
    }
    return undefined;
  }
}

function proves(proof: Buffer, text: string, key: KeyObject): boolean {
  try {
    return publicDecrypt({ key, padding: PADDING }, proof).equals(Buffer.from(text));
  } catch {
    return false;
  }
}

/** The peer's side: the `encrypted_string` for a `test_string`. */
export function answerChallenge(text: string, privateKey: KeyObject): string {
  // The answer has no digest, so a server free to choose any bytes could have us sign a document of its own.
  if (!/^[A-Za-z0-9]{16,245}$/.test(text)) {
    throw new Error('Expected a challenge of 16 to 245 letters and digits');
  }
  return privateEncrypt({ key: privateKey, padding: PADDING }, Buffer.from(text)).toString('base64');
}
