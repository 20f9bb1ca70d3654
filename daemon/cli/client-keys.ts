import { parsePublicKey } from '../platform/net/public-key.js';
import { checkName } from '../platform/tunnel/names.js';
import type { DeckhandClient } from '../clients/library/client.js';
import { SetupError } from '../common/errors.js';
import { quote } from '../common/phrase.js';
import { readPublicKeyFile } from './key-files.js';
import type { Output } from './output.js';

interface ClientKey {
  readonly name: string;
  readonly user: string;
  readonly checksum: string;
}

/** The listing has the original server's form, where a key's name is a line of its description. */
async function registeredKeys(client: DeckhandClient): Promise<ClientKey[]> {
  type Listing = Record<string, Record<string, string>>;
  const listing = await client.call<Listing>('rpc/settings', { action: 'list_ssl_certs' });
  return Object.entries(listing).flatMap(([user, keys]) =>
    Object.entries(keys).map(([encoded, description]) => ({
      name: /^Nickname: (.*)/.exec(description)?.[1] ?? '',
      user,
      checksum: parsePublicKey(encoded).checksum,
    })),
  );
}

export async function allowClient(
  client: DeckhandClient,
  out: Output,
  { name, file, user }: { name: string; file: string; user: string | undefined },
): Promise<void> {
  checkName(name);
  const { encoded, checksum } = await readPublicKeyFile(file);
  if ((await registeredKeys(client)).some((key) => key.name === name && key.checksum !== checksum)) {
    throw new SetupError(`Another key has the name ${name}. Revoke it first`);
  }
  await client.call('rpc/settings', { action: 'register_ssl_cert', pub_key: encoded, nickname: name, user });
  const owner = (await registeredKeys(client)).find((key) => key.checksum === checksum)?.user;
  out.result({ name, user: owner, checksum }, () => {
    out.line(`Allowed ${name} (${checksum}), which logs in as ${owner}`);
  });
}

export async function listClients(client: DeckhandClient, out: Output): Promise<void> {
  const keys = await registeredKeys(client);
  const rows = keys.map(({ name, user, checksum }) => [name, user, checksum]);
  out.result({ keys }, () => {
    if (keys.length === 0) out.note('No key is registered');
    else out.table(['NAME', 'USER', 'CHECKSUM'], rows);
  });
}

export async function revokeClient(client: DeckhandClient, out: Output, word: string): Promise<void> {
  const keys = await registeredKeys(client);
  const [key, other] = keys.filter(({ name, checksum }) => name === word || checksum === word);
  if (key === undefined) throw new SetupError(`No registered key has the name or checksum ${quote(word)}`);
  if (other !== undefined) throw new SetupError(`Several keys have the name ${quote(word)}. Give a checksum`);
  await client.call('rpc/settings', { action: 'revoke_ssl_cert', md5_key: key.checksum });
  out.result({ revoked: key }, () => out.line(`Revoked ${word}`));
}
