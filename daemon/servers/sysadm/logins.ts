import { z } from 'zod';
import type { AccountLogins } from '../../features/auth/accounts/account-logins.js';
import type { ReviewedSessions } from '../../features/auth/reviewed-sessions.js';
import type { KeyLogins } from '../../features/auth/ssl/key-logins.js';
import { Refusal } from '../../common/errors.js';
import { isJsonObject } from '../../common/json.js';
import type { Login } from './declare.js';
import { parseArgs } from './input.js';

/** Far above what PAM and an 8192-bit key need. A login that waits its turn must not hold a whole frame. */
const field = z.string().max(4096);
const passwordArgs = z.object({ username: field, password: field.default('') });
const keyArgs = z.object({ encrypted_string: field.optional(), md5_key: field.optional() });

/** `rpc/auth`: a host account's name and password. */
export function passwordLogin(accounts: AccountLogins, sessions: ReviewedSessions): Login {
  return {
    path: 'rpc/auth',
    async run(args, context) {
      const { username, password } = parseArgs(passwordArgs, args);
      return sessions.open(await accounts.logIn(username, password, context), context.peer.address);
    },
  };
}

/** `rpc/auth_ssl`: first a challenge, then its answer. */
export function keyLogin(keys: KeyLogins): Login {
  return {
    path: 'rpc/auth_ssl',
    async run(args, { peer, socket }) {
      if (socket === undefined) throw new Refusal('invalid', 'auth_ssl needs a WebSocket');
      const { encrypted_string: answer, md5_key: checksum } = parseArgs(
        keyArgs,
        isJsonObject(args) ? args : {},
      );
      if (answer !== undefined) return await keys.logIn(socket, peer, answer);
      const challenge = keys.challenge(socket, peer);
      // An original client names its key only from behind a bridge, and then decodes what it gets.
      return { reply: { test_string: checksum === undefined ? challenge : btoa(challenge) } };
    },
  };
}
