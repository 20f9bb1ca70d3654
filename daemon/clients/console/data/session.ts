import { holdsLevel, type Level } from '../../../common/levels.js';
import { DeckhandClient } from '../../library/client.js';
import { DeckhandError, hasStatus } from '../../library/errors.js';
import type { ReplyOf } from '../../library/operations.js';
import { errorMessage } from '../../../common/errors.js';
import { Cell } from './cell.js';
import { LINK_UP, Live } from './live.js';
import { recall, remember, storageKey } from './storage.js';
import { browserTransport } from './transport.js';

/** A `token` is an API key or a session token. */
export type Secret = { readonly token: string } | { readonly username: string; readonly password: string };

type About = ReplyOf<'GET', '/api/'>;

export interface Session extends About {
  /** Its requests go to the host `machineId`. */
  readonly client: DeckhandClient;
  readonly live: Live;
  /** The machine whose daemon served the page. */
  readonly homeId: number;
  /** In a view that is about one host, the one that is picked. In any other, `homeId`. */
  readonly machineId: number;
  readonly isOfOneHost: boolean;
  readonly can: (needed: Level) => boolean;
}

/** The session token that a new tab takes up. It lapses a few minutes after the last tab has closed. */
const SHARED_TOKEN = 'shared-token';
/** Changes when any tab logs out. */
const LOGOUT_MARK = 'logged-out';

function storedToken(): string | undefined {
  return recall('localStorage', SHARED_TOKEN) ?? recall('sessionStorage', 'token');
}

/** A newer token of another tab stays. */
function unshare(token: string | undefined): void {
  if (recall('localStorage', SHARED_TOKEN) === token) remember('localStorage', SHARED_TOKEN, undefined);
}

/** Without a session, `notice` says what became of the last one. */
export const login = new Cell<{ session?: Session; notice?: string; isResuming?: boolean }>({
  isResuming: storedToken() !== undefined,
});

/** Stands for the current login. A request that outlives it must not log in again behind the user's back. */
let attempt: object | undefined;

/** Only the session token is stored. The secret stays in memory, to log in again after a restart. */
function clientFor(secret: Secret, headers: Record<string, string>): DeckhandClient {
  const mine = (attempt = {});
  return new DeckhandClient(
    browserTransport,
    {
      async logIn(call) {
        if (attempt !== mine) throw new DeckhandError(401, 'You have logged out');

        const [token] = await call<[string]>('token' in secret ? 'rpc/auth_token' : 'rpc/auth', secret);
        if (attempt !== mine) return token;
        remember('sessionStorage', 'token', token);
        remember('localStorage', SHARED_TOKEN, token);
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

function endAfter(error: unknown, token = recall('sessionStorage', 'token')): void {
  if (!hasStatus(error, 401)) return end(errorMessage(error));
  end('Your session has ended. Log in again.');
  // After a restart, the tab that holds the secret may have logged in again already.
  unshare(token);
  resume();
}

function publish(about: About, links: Pick<Session, 'client' | 'live' | 'homeId'>): void {
  const can = (needed: Level): boolean => holdsLevel(about.user.access_level, needed);
  login.set({ session: { ...about, ...links, machineId: links.homeId, isOfOneHost: false, can } });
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
    const readHome = (): Promise<{ id: number }> => client.api('GET', '/api/machine_states/local');
    const [{ id: homeId }] = await Promise.all([
      readHome(),
      live.open((error) => isCurrent() && endAfter(error)),
    ]);
    const links = { client, live, homeId };
    // A change of level ends the sockets, so this is where it shows.
    const refresh = (): Promise<unknown> => readAbout().then((now) => isCurrent() && publish(now, links));
    live.listen([LINK_UP], () => void refresh().catch(() => undefined));
    // A host that has joined a fleet has other ids, and another journal.
    const noteJoin = (): Promise<unknown> =>
      readHome().then(({ id }) => id !== homeId && isCurrent() && location.reload());
    live.listen([LINK_UP], () => void noteJoin().catch(() => undefined));
    publish(about, links);
  } catch (error) {
    live.close();
    throw error;
  }
}

/** Takes up the session of another tab, or the one that this tab had before a reload. */
export function resume(): void {
  const token = storedToken();
  if (token !== undefined) logIn({ token }).catch((error: unknown) => endAfter(error, token));
}

// Only the other tabs hear of a change.
addEventListener('storage', ({ key, newValue }) => {
  if (key === storageKey(SHARED_TOKEN) && newValue !== null && attempt === undefined) resume();
  if (key !== storageKey(LOGOUT_MARK)) return;
  const token = recall('sessionStorage', 'token');
  end();
  unshare(token);
  void revoke([token]);
});

/** If the daemon is out of reach, a token lapses by itself. */
async function revoke(tokens: Iterable<string | undefined>): Promise<void> {
  for (const key of tokens) {
    if (key !== undefined)
      await new DeckhandClient(browserTransport, { key }).call('rpc/auth_clear').catch(() => undefined);
  }
}

export async function logOut(): Promise<void> {
  const token = recall('sessionStorage', 'token') ?? (await login.value.session?.client.token());
  // First, or a tab that holds the secret would log in again as its token is revoked.
  remember('localStorage', LOGOUT_MARK, String(Math.random()));
  const shared = recall('localStorage', SHARED_TOKEN);
  unshare(shared);
  end();
  await revoke(new Set([token, shared]));
}
