export const CUSTOM_PREFIX = 'custom|';

/** `alertKey('PoolHealthAlert', { pool: 'tank' })` is `PoolHealthAlert?pool=tank`, of the family `PoolHealthAlert`. */
export function alertKey(family: string, subject: Readonly<Record<string, string | number>> = {}): string {
  const pairs = Object.entries(subject).map(
    ([name, value]) => `${name}=${String(value).replace(/[%&]/g, encodeURIComponent)}`,
  );
  return pairs.length === 0 ? family : `${family}?${pairs.join('&')}`;
}

export function familyOf(key: string): string {
  return key.split('?', 1)[0] ?? key;
}
