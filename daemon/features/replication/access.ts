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

export interface Login extends SshAddress {
  readonly user: string;
  /** Of the host key to pin. Without it, a host that no task knows yet is trusted on first use. */
  readonly fingerprint?: string | null;
  readonly password?: string;
}

/** `known` are the accounts of the existing tasks. */
async function chooseHostKey(login: Login, known: readonly SshAccount[]): Promise<string> {
  const { host, port, fingerprint } = login;
  const pinned = known
    .filter((each) => each.host === host && each.port === port)
    .map((each) => each.host_key);
  const fits = (key: string): boolean => !fingerprint || fingerprintOf(key) === fingerprint;
  const pinnedKey = pinned.find(fits);
  if (pinnedKey !== undefined) return pinnedKey;

  const shown = await scanHostKeys(login);
  const key = shown.find(fits);
  if (key !== undefined) return key;
  throw new Refusal(
    'failedDependency',
    phrase`${host} shows no host key with that fingerprint, only ${shown.map(fingerprintOf).join(', ')}`,
  );
}

/** Pins the host's key and makes sure that the daemon's own key gets in. The password goes no further. */
export async function gainAccess(
  identity: SshIdentity,
  login: Login,
  known: readonly SshAccount[],
): Promise<SshAccount> {
  const { host, port, user, password } = login;
  const line = await identity.authorizedKey();
  const account = { host, port, user, host_key: await chooseHostKey(login, known) };
  const connection = await SshConnection.open(identity.folder, account);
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
