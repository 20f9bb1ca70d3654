import { holdsLevel, type Level } from '../../../common/levels.js';
import { DeckhandClient } from '../../library/client.js';
import { DeckhandError, hasStatus } from '../../library/errors.js';
import type { ReplyOf } from '../../library/operations.js';
import { errorMessage } from '../../../common/errors.js';
import { Cell } from './cell.js';
import { LINK_UP, Live } from './live.js';
import { recall, remember } from './storage.js';
import { browserTransport } from './transport.js';

/** A `token` is an API key or a session token. */
export type Secret = { readonly token: string } | { readonly username: string; readonly password: string };

type About = ReplyOf<'GET', '/api/'>;

export interface Session extends About {
  readonly client: DeckhandClient;
  readonly live: Live;
  /** The machine whose daemon served the page. */
  readonly machineId: number;
  readonly can: (needed: Level) => boolean;
}

/** Without a session, `notice` says what became of the last one. */
export const login = new Cell<{ session?: Session; notice?: string; isResuming?: boolean }>({
  isResuming: recall('sessionStorage', 'token') !== undefined,
});

/** Stands for the current login. A request that outlives it must not log in again behind the user's back. */
let attempt: object | undefined;

/** Only the session token is stored, for a reload. The secret stays in memory, to log in again after a restart. */
function clientFor(secret: Secret, headers: Record<string, string>): DeckhandClient {
  const mine = (attempt = {});
  return new DeckhandClient(
    browserTransport,
    {
      async logIn(call) {
        if (attempt !== mine) throw new DeckhandError(401, 'You have logged out');

        const [token] = await call<[string]>('token' in secret ? 'rpc/auth_token' : 'rpc/auth', secret);
        if (attempt === mine) remember('sessionStorage', 'token', token);
        return token;
      },
    },
    headers,
  );
}

function end(notice?: string): void {
  attempt = undefined;
  login.value.session?.live.close();
  remember('sessionStorage', 'token', undefined);
  login.set({ notice });
}

function endAfter(error: unknown): void {
  end(hasStatus(error, 401) ? 'Your session has ended. Log in again.' : errorMessage(error));
}

function publish(about: About, links: Pick<Session, 'client' | 'live' | 'machineId'>): void {
  const can = (needed: Level): boolean => holdsLevel(about.user.access_level, needed);
  login.set({ session: { ...about, ...links, can } });
}

export async function logIn(secret: Secret): Promise<void> {
  const headers: Record<string, string> = { 'X-Timezone': Intl.DateTimeFormat().resolvedOptions().timeZone };
  const client = clientFor(secret, headers);
  const readAbout = (): Promise<About> => client.api('GET', '/api/');
  await client.token();
  const about = await readAbout().catch((error: unknown) => {
    if (!hasStatus(error, 400)) throw error;
    // The browser may know a time zone that the daemon does not.
    delete headers['X-Timezone'];
    return readAbout();
  });

  const live = new Live(client);
  const isCurrent = (): boolean => login.value.session?.live === live;
  try {
    const [{ id: machineId }] = await Promise.all([
      client.api('GET', '/api/machine_states/local'),
      live.open((error) => isCurrent() && endAfter(error)),
    ]);
    const links = { client, live, machineId };
    // A change of level ends the sockets, so this is where it shows.
    const refresh = (): Promise<unknown> => readAbout().then((now) => isCurrent() && publish(now, links));
    live.listen([LINK_UP], () => void refresh().catch(() => undefined));
    publish(about, links);
  } catch (error) {
    live.close();
    throw error;
  }
}

/** Takes up the session that this tab had before a reload. */
export function resume(): void {
  const token = recall('sessionStorage', 'token');
  if (token !== undefined) logIn({ token }).catch(endAfter);
}

export async function logOut(): Promise<void> {
  const token = recall('sessionStorage', 'token') ?? (await login.value.session?.client.token());
  end();
  if (token === undefined) return;
  // If the daemon is out of reach, the token lapses by itself.
  await new DeckhandClient(browserTransport, { key: token }).call('rpc/auth_clear').catch(() => undefined);
}
