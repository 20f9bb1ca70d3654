import { Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import {
  type SshAccount,
  type SshAddress,
  SshConnection,
  SshError,
} from '../../platform/host/ssh/connection.js';
import { fingerprintOf, scanHostKeys } from '../../platform/host/ssh/host-key.js';
import type { SshIdentity } from '../../platform/host/ssh/identity.js';

const SSH_PORT = 22;

interface Login extends SshAddress {
  readonly user: string;
  /** Of the host key to pin. Without it, a host that no task knows yet is trusted on first use. */
  readonly fingerprint?: string | null;
  readonly password?: string;
  readonly jump?: SshAccount;
}

/** An ssh account as a person describes it. Without a host there is none. */
export interface LoginRequest {
  readonly host: string | null;
  readonly port: number | null;
  readonly user: string | null;
  readonly fingerprint?: string | null;
  readonly password?: string;
  readonly jump_host?: string | null;
  readonly jump_port?: number | null;
  readonly jump_user?: string | null;
  readonly jump_fingerprint?: string | null;
  readonly jump_password?: string;
}

export function loginOf(ssh: SshAccount | null): LoginRequest {
  const { host = null, port = null, user = null, jump } = ssh ?? {};
  return {
    host,
    port,
    user,
    jump_host: jump?.host ?? null,
    jump_port: jump?.port ?? null,
    jump_user: jump?.user ?? null,
  };
}

/** Behind two jump hosts, one address may be two machines. */
export function isSameHost(
  a: Omit<Login, 'user'> | null | undefined,
  b: Omit<Login, 'user'> | null | undefined,
): boolean {
  return a?.host === b?.host && a?.port === b?.port && a?.jump?.host === b?.jump?.host;
}

/** The daemon's two keys. */
export interface Identities {
  readonly commands: SshIdentity;
  readonly jump: SshIdentity;
}

/** Logs in only where the request differs from `old`, since a host may be down. `others` have pinned keys. */
export async function defineAccount(
  identities: Identities,
  request: LoginRequest,
  others: readonly (SshAccount | null)[],
  old?: SshAccount | null,
): Promise<SshAccount | null> {
  const { host, user, fingerprint, password, jump_host: jumpHost } = request;
  if (host === null && jumpHost) throw new Refusal('invalid', phrase`A jump host needs a host to jump to`);
  if (host === null) return null;
  if (user === null) throw new Refusal('invalid', phrase`A task with a host needs a user`);
  const known = [old, ...others].flatMap((account) =>
    account ? [account, ...(account.jump ? [account.jump] : [])] : [],
  );

  const settle = (
    identity: SshIdentity,
    login: Login,
    was: SshAccount | null | undefined,
  ): SshAccount | Promise<SshAccount> => {
    const isSameLogin = was && isSameHost(was, login) && was.user === login.user && was.jump === login.jump;
    const isSameKey = was && (!login.fingerprint || login.fingerprint === fingerprintOf(was.host_key));
    return isSameLogin && isSameKey && !login.password ? was : gainAccess(identity, login, known);
  };
  const jumpLogin = {
    port: request.jump_port ?? SSH_PORT,
    user: request.jump_user ?? user,
    fingerprint: request.jump_fingerprint,
    password: request.jump_password,
  };
  const jump = jumpHost
    ? await settle(identities.jump, { ...jumpLogin, host: jumpHost }, old?.jump)
    : undefined;
  return settle(
    identities.commands,
    { host, port: request.port ?? SSH_PORT, user, fingerprint, password, jump },
    old,
  );
}

async function chooseHostKey(folder: string, login: Login, known: readonly SshAccount[]): Promise<string> {
  const { host, fingerprint } = login;
  const pinned = known.filter((each) => isSameHost(each, login)).map((each) => each.host_key);
  const fits = (key: string): boolean => !fingerprint || fingerprintOf(key) === fingerprint;
  const pinnedKey = pinned.find(fits);
  if (pinnedKey !== undefined) return pinnedKey;

  const shown = await scanHostKeys(folder, login, login.jump);
  const key = shown.find(fits);
  if (key !== undefined) return key;
  throw new Refusal(
    'failedDependency',
    phrase`${host} shows no host key with that fingerprint, only ${shown.map(fingerprintOf).join(', ')}`,
  );
}

/** Pins the host's key and makes sure that the daemon's own key gets in. The password goes no further. */
async function gainAccess(
  identity: SshIdentity,
  login: Login,
  known: readonly SshAccount[],
): Promise<SshAccount> {
  const { host, port, user, password, jump } = login;
  const line = await identity.authorizedKey();
  const account = {
    host,
    port,
    user,
    host_key: await chooseHostKey(identity.folder, login, known),
    ...(jump && { jump }),
  };
  const connection = await SshConnection.open(identity.folder, account, undefined, identity.use);
  const isLetIn = (attempt: Promise<unknown>): Promise<boolean> =>
    attempt.then(
      () => true,
      (error: unknown) => {
        if (error instanceof SshError && error.reason === 'denied') return false;
        throw error;
      },
    );

  if (await isLetIn(connection.execute('true'))) return account;
  if (password) {
    if (!(await isLetIn(identity.install(connection, password)))) {
      throw new Refusal('failedDependency', phrase`${host} refused the password of ${user}`);
    }
    if (await isLetIn(connection.execute('true'))) return account;
  }
  throw new Refusal(
    'failedDependency',
    phrase`${host} does not let ${user} in with this daemon's key. Give the password, or add this line to .ssh/authorized_keys there: ${line}`,
  );
}
