import { groups } from '../groups.js';
import { boolean, choice, integer, type Setting } from '../setting.js';

const pamService: Setting<string> = {
  help: 'The PAM service that checks passwords and accounts: a file in pam.d.',
  fallback: 'deckhand',
  reloadable: true,
  parse(value) {
    if (/^\w[\w.-]{0,63}$/.test(value)) return value;
    throw new Error('the name of a file in pam.d, such as deckhand or sshd');
  },
};

export const loginsSettings = {
  PASSWORD_LOGIN: boolean({
    help: 'Take logins by name and password. false refuses them all, HTTP Basic and LOCAL_LOGIN too; keys still work.',
    fallback: 'true',
    reloadable: true,
  }),
  PAM_SERVICE: pamService,
  ADMIN_GROUPS: groups({
    help: 'Members of these groups log in as admin, as root does. Quote a name with a space: wheel, "domain admins"',
    fallback: 'wheel, sudo',
    reloadable: true,
  }),
  AUDIT_GROUPS: groups({
    help: 'Members of these groups log in as audit, and can only read. No other host account gets in.',
    fallback: 'operator',
    reloadable: true,
  }),
  LOCAL_LOGIN: choice(['off', 'read', 'full'], {
    help:
      "What a member of those groups gets with an empty password, from a program of the member's own on this " +
      'host: off, read, or full for all that the password would give.',
    fallback: 'read',
    reloadable: true,
  }),
  BLACKLIST_AUTH_FAIL_LIMIT: integer(0, 1_000_000, {
    help: 'An address is locked out after this many failed logins. 0 turns the lockout off.',
    fallback: '5',
    reloadable: true,
  }),
  BLACKLIST_AUTH_FAIL_RESET_MINUTES: integer(0, 525_600, {
    help: "An address's failures are forgotten after this long without another.",
    fallback: '10',
    reloadable: true,
  }),
  BLACKLIST_BLOCK_MINUTES: integer(0, 525_600, {
    help: 'How long a lockout lasts.',
    fallback: '60',
    reloadable: true,
  }),
};
