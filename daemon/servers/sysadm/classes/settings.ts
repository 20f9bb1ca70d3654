import { z } from 'zod';
import type { KeyDirectory } from '../../../features/auth/ssl/directory.js';
import type { KeyRegistry } from '../../../features/auth/ssl/key-registry.js';
import type { RegisteredKey } from '../../../features/auth/ssl/key-ring.js';
import { OWNER_KINDS } from '../../../features/auth/ssl/owner.js';
import { parsePublicKey } from '../../../platform/net/public-key.js';
import { Refusal } from '../../../common/errors.js';
import { action, type SysadmClass } from '../declare.js';

/** The original client finds these in a listing by line. */
const label = z
  .string()
  .max(256)
  .regex(/^[^\p{Cc}\p{Zl}\p{Zp}]*$/u, 'expected one line of text')
  .default('');
const user = z.string().max(256).optional();

/** User name → `pub_key` → its description, in the original server's words. */
function listByUser(keys: readonly RegisteredKey[]): object {
  const users = new Map<string, Record<string, string>>();
  for (const { owner, encoded, nickname, email, registeredAt } of keys) {
    const own = users.get(owner.username) ?? {};
    const date = registeredAt.toISOString().replace(/\.\d+/, '');
    own[encoded] = `Nickname: ${nickname}\nEmail: ${email}\nDate Registered: ${date}`;
    users.set(owner.username, own);
  }
  return Object.fromEntries(users);
}

/** The keys of `auth_ssl`. The original programs and their manual differ on the path and on each action's name. */
export function settingsClasses(registry: KeyRegistry, directory: KeyDirectory): SysadmClass[] {
  const register = action({
    level: 'audit',
    writes: true,
    input: z.object({
      pub_key: z.string(),
      nickname: label,
      email: label,
      user,
      user_kind: z.enum(OWNER_KINDS).optional(),
    }),
    audit: { summary: 'Register an RSA key', object: ({ pub_key }) => parsePublicKey(pub_key).checksum },
    async run({ pub_key, nickname, email, user, user_kind: kind }, { caller }) {
      await registry.register(caller, parsePublicKey(pub_key), { nickname, email }, { user, kind });
      return {};
    },
  });
  const list = action({
    level: 'audit',
    writes: false,
    input: z.object({}),
    run: (_args, { caller }) => listByUser(registry.visibleTo(caller)),
  });
  const revoke = action({
    level: 'audit',
    writes: true,
    input: z.object({ pub_key: z.string().optional(), md5_key: z.string().optional(), user }),
    audit: {
      summary: 'Revoke an RSA key',
      object: ({ pub_key, md5_key = '' }) =>
        pub_key === undefined ? md5_key : parsePublicKey(pub_key).checksum,
    },
    async run({ pub_key, md5_key, user }, { caller }) {
      const checksum = pub_key === undefined ? md5_key : parsePublicKey(pub_key).checksum;
      if (checksum === undefined) throw new Refusal('invalid', 'args.pub_key: is required, or else md5_key');
      await registry.revoke(caller, checksum, user);
      return {};
    },
  });
  const actions = {
    register_ssl_cert: register,
    register_ssl_certificate: register,
    list_ssl_certs: list,
    list_ssl_certificates: list,
    revoke_ssl_cert: revoke,
    revoke_ssl_certificate: revoke,
    list_ssl_checksums: action({
      level: 'audit',
      writes: false,
      input: z.object({}),
      run: () => ({ md5_keys: directory.all().map((key) => key.checksum) }),
    }),
  };
  return [
    { path: 'rpc/settings', actions },
    { path: 'sysadm/settings', actions },
  ];
}
