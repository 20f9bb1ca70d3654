import type { AuditRecorder } from '../audit/types.js';
import { scrubText } from '../audit/redact.js';
import type { Caller } from './caller.js';
import type { Denial } from './grant.js';

/** Each login, logout and failed login, as one line in the log and one entry in the audit trail. */
export class LoginLog {
  /** Set before the ports open. */
  trail: AuditRecorder | undefined;

  loggedIn(caller: Caller, address: string, message = 'Logged in'): void {
    const { username: user, level: access, credential: by } = caller;
    this.trail?.record(
      { kind: 'login', actor: caller, address, action: 'login', summary: 'Log in', outcome: 'succeeded' },
      { message, fields: { user, access, by, address } },
    );
  }

  loggedOut(caller: Caller, address: string): void {
    this.trail?.record(
      { kind: 'login', actor: caller, address, action: 'logout', summary: 'Log out', outcome: 'succeeded' },
      { message: 'Logged out', fields: { user: caller.username, address } },
    );
  }

  /** `method` is such as `password`. */
  refused(method: string, denial: Denial, address: string, message = `Refused a login by ${method}`): void {
    const actor = denial.user === undefined ? undefined : { username: denial.user };
    const [summary, reason] = [`Log in by ${method}`, scrubText(denial.reason)];
    this.trail?.record(
      { kind: 'login', actor, address, action: 'login', summary, outcome: 'refused', reason },
      { message, fields: { ...denial, address } },
    );
  }
}
