import { errorCode, errorMessage, Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import { hasUnclearLogin, URL_LOGIN_ADVICE } from '../../common/url-login.js';
import { connect, type Sql } from '../../platform/store/connect.js';

/** The host raises no alarm while it joins, so a database that hangs is not waited for long. */
const STALL_SECONDS = 60;
const URL_PARTS = /^(postgres(?:ql)?:\/\/)(?:([^/?#:]*)(?::([^/?#]*))?@)?([^?#]*)(.*)$/;

function invalid(text: Refusal['text'], field = 'url'): Refusal {
  return new Refusal('invalid', text, { extra: { field } });
}

/** Checks a URL, and puts in a password that was given apart. No refusal repeats either. */
export function completeUrl(url: string, password = ''): string {
  if (!/^postgres(ql)?:\/\/\S+$/.test(url))
    throw invalid(phrase`The URL must be like postgres://user@host/database`);
  if (hasUnclearLogin(url)) throw invalid(phrase`The host in the URL is unclear: ${URL_LOGIN_ADVICE}`);
  if (password === '') return url;
  const [, scheme, user, given, place, query] = URL_PARTS.exec(url) ?? [];
  if (!user || given !== undefined || /[?&]password=/.test(url))
    throw invalid(phrase`With a password given apart, the URL must have a user and no password`, 'password');
  return `${scheme}${user}:${encodeURIComponent(password)}@${place}${query}`;
}

/** Such as `db.example.org/deckhand`. */
export function describeUrl(url: string): string {
  return URL_PARTS.exec(url)?.[4] ?? '';
}

/** A driver's error may quote the URL, so only its words go on, and without the password. */
export function describeFailure(error: unknown, url: string): string {
  const secrets = [URL_PARTS.exec(url)?.[3], /[?&]password=([^&]+)/.exec(url)?.[1]];
  const text = errorMessage(error) || (errorCode(error) ?? '');
  return secrets.reduce<string>(
    (rest, secret) => (secret ? rest.replaceAll(secret, '(hidden)') : rest),
    text,
  );
}

/** Gives up when `work` has not called `onProgress` for too long. Its connections are gone afterwards. */
export async function withFleet<Result>(
  url: string,
  work: (fleet: Sql, onProgress: () => void) => Promise<Result>,
  stallSeconds = STALL_SECONDS,
): Promise<Result> {
  const fleet = connect(url);
  let timer: NodeJS.Timeout | undefined;
  const stalled = new Promise<never>((_resolve, reject) => {
    timer = setTimeout(() => reject(new Error(`no answer for ${stallSeconds} s`)), stallSeconds * 1000);
  });
  try {
    return await Promise.race([work(fleet, () => void timer?.refresh()), stalled]);
  } finally {
    clearTimeout(timer);
    timer = undefined;
    await fleet.end({ timeout: 0 });
  }
}
