const SAFE_PROTOCOLS = new Set(['http:', 'https:', 'mailto:']);

/** True of a web or mail address, or a relative one. Judged by the parser that browsers use. */
export function isSafeLink(link: string): boolean {
  // Clients differ in which of these they skip, so they could hide a scheme.
  if (link === '' || /^\s|[\p{Cc}\p{Cf}]/u.test(link)) return false;
  // A client that pastes the link into HTML would decode `javascript&#58;` or `javascript&colon;`.
  if (/^[^/?:]*&/.test(link)) return false;
  try {
    return SAFE_PROTOCOLS.has(new URL(link, 'https://relative.invalid/').protocol);
  } catch {
    return false;
  }
}

export function isWebAddress(link: string): boolean {
  return /^https?:\/\//i.test(link);
}

/** A server action (`__name`), a client action (`_name`) or a link that cannot run script. */
export function isSafeAction(action: string): boolean {
  return action.startsWith('_') ? /^[\w -]+$/.test(action) : isSafeLink(action);
}
