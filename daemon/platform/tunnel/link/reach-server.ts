import { once } from 'node:events';
import type { Duplex } from 'node:stream';
import type { SecureContext } from 'node:tls';
import { errorMessage } from '../../../common/errors.js';
import { secureAsClient } from '../handshake.js';
import { MAX_STREAMS_PER_PEER } from '../stream.js';
import type { ServerFinder } from './server-finder.js';

/** Shakes hands with all who claim the pin at once, so that an impostor who stalls keeps nobody out. */
export function reachServer(
  finder: ServerFinder,
  context: SecureContext,
  pin: string,
  timeoutMs: number,
): Promise<Duplex> {
  return new Promise((resolve, reject) => {
    const settled = new AbortController();
    const tried = new Set<string>();
    let problem = `it is not on the bridge, has another pin, or has not registered this client's key`;

    const attempt = async (peerId: string): Promise<void> => {
      while (finder.isFull(peerId)) {
        problem = `all ${MAX_STREAMS_PER_PEER} streams to it are in use`;
        await once(finder.events, 'release', { signal: settled.signal });
      }
      problem = 'it did not finish the handshake';
      const stream = finder.open(peerId);
      const giveUp = (): void => void stream.destroy();
      settled.signal.addEventListener('abort', giveUp);
      const secured = await secureAsClient(stream, context, pin);
      settled.signal.removeEventListener('abort', giveUp);
      resolve(secured);
      settle();
    };
    const onClaim = (peerId: string): void => {
      if (tried.has(peerId)) return;
      tried.add(peerId);
      attempt(peerId).catch((error: unknown) => {
        problem = errorMessage(error);
        finder.disbelieve(peerId);
        if (!settled.signal.aborted) finder.claimants().forEach(onClaim);
      });
    };
    const fail = (error: Error): void => {
      reject(error);
      settle();
    };
    const settle = (): void => {
      clearTimeout(timer);
      finder.events.off('claim', onClaim).off('lost', fail);
      settled.abort();
    };

    const timer = setTimeout(() => {
      fail(new Error(`Could not reach the server within ${timeoutMs / 1000} s: ${problem}`));
    }, timeoutMs);
    finder.events.on('claim', onClaim).on('lost', fail);
    finder.claimants().forEach(onClaim);
  });
}
