/** What to tell someone whose URL `hasUnclearLogin`. It repeats no part of the URL. */
export const URL_LOGIN_ADVICE =
  'write / as %2F, @ as %40, ? as %3F and # as %23 in its password, and @ as %40 after its host';

/**
 * Whether an unescaped `/`, `?` or `#` may have ended a password early, so that part of it would be taken for the
 * host, as in `postgres://me:12/34@db`. An `@` alone does no harm, since the last one before the path counts.
 */
export function hasUnclearLogin(url: string): boolean {
  const [, authority = '', rest = ''] = /^(?:[\w+.-]+:\/\/)?([^/?#\\]*)(.*)$/s.exec(url.trim()) ?? [];
  const withoutAddresses = authority.replace(/\[[\da-f:.]*\]/gi, 'host');
  if (!withoutAddresses.includes(':') || !rest.includes('@')) return false;
  const hosts = withoutAddresses.slice(withoutAddresses.lastIndexOf('@') + 1).split(',');
  if (!hosts.every((host) => /^[^:]*(:\d*)?$/.test(host))) return true;
  // A parameter may well hold a mail address.
  const [path = '', ...query] = rest.split('?');
  const parameters = query.join('?').split('&');
  return path.includes('@') || parameters.some((parameter) => /^[^=]*@/.test(parameter));
}

/** Whether text that is, or is meant to be, a URL must be kept out of messages. */
export function mayHoldPassword(text: string): boolean {
  const colon = text.replace('://', '///').indexOf(':');
  return (colon !== -1 && text.includes('@', colon)) || /[?&]password=/i.test(text);
}
