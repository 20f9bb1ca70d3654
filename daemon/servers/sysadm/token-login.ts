import { z } from 'zod';
import type { Authenticator } from '../../features/auth/authenticator.js';
import type { Login } from './declare.js';
import { parseArgs } from './input.js';

const input = z.object({ token: z.string() });

/** `rpc/auth_token`: a session token or an API key. */
export function tokenLogin(auth: Authenticator): Login {
  return {
    path: 'rpc/auth_token',
    run: async (args, { peer }) => auth.logInWithToken(parseArgs(input, args).token, peer),
  };
}
