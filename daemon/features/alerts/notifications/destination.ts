import { Refusal } from '../../../common/errors.js';
import { type Phrase, phrase } from '../../../common/phrase.js';
import { hasUnclearLogin } from '../../../common/url-login.js';

export const CHANNEL_KINDS = ['webhook', 'slack', 'ntfy', 'smtp'] as const;

export type ChannelKind = (typeof CHANNEL_KINDS)[number];

const TLS_MODES = ['required', 'offered', 'unverified', 'off'] as const;

export interface WebDestination {
  readonly kind: Exclude<ChannelKind, 'smtp'>;
  readonly url: URL;
}

export interface MailDestination {
  readonly kind: 'smtp';
  readonly host: string;
  readonly port: number;
  /** TLS from the first byte, rather than by STARTTLS. */
  readonly implicitTls: boolean;
  readonly tls: (typeof TLS_MODES)[number];
  readonly login?: { readonly user: string; readonly pass: string };
  readonly from: string;
  readonly to: readonly string[];
}

export type Destination = WebDestination | MailDestination;

const KIND_OF_HOST = new Map<string, WebDestination['kind']>([
  ['hooks.slack.com', 'slack'],
  ['ntfy.sh', 'ntfy'],
]);

/** The URL is a secret, so no refusal repeats any part of it. */
function refuse(text: Phrase): never {
  throw new Refusal('invalid', text, { extra: { field: 'url' } });
}

function readUrl(text: string): URL {
  try {
    const url = new URL(text);
    decodeURIComponent(`${url.username}:${url.password}`);
    if (url.hostname !== '' && !text.includes('#')) return url;
  } catch {
    // Refused below, without the parser's error, which quotes the URL.
  }
  refuse(phrase`The url is malformed. Percent-encode any special characters in its password`);
}

function readMailDestination(url: URL): MailDestination {
  // In an address, a plus is a plus.
  const query = new URLSearchParams(url.search.replaceAll('+', '%2B'));
  const from = query.get('from') ?? '';
  const to = query.getAll('to').flatMap((list) => list.split(',').map((address) => address.trim()));
  const isAddress = (address: string): boolean => /^[^\s\p{Cc}@<>,;:"()]+@[\p{L}\d.-]+$/u.test(address);
  if (to.length === 0 || ![from, ...to].every(isAddress)) {
    refuse(phrase`A mail url needs plain addresses in ${'?from=…&to=…'}`);
  }

  const host = url.hostname.replace(/^\[|\]$/g, '');
  const implicitTls = url.protocol === 'smtps:';
  const login = { user: decodeURIComponent(url.username), pass: decodeURIComponent(url.password) };
  // A relay on this host rarely has a certificate that verifies, and its traffic goes nowhere.
  const isLocal = /^(localhost|127(\.\d+){3}|::1)$/i.test(host);
  const usual = implicitTls ? 'required' : isLocal ? 'off' : login.user ? 'required' : 'offered';
  const tls = TLS_MODES.find((mode) => mode === (query.get('tls') ?? usual));
  if (tls === undefined) refuse(phrase`In the url, tls must be one of ${TLS_MODES.join(', ')}`);

  const port = Number(url.port || (implicitTls ? 465 : login.user ? 587 : 25));
  return { kind: 'smtp', host, port, implicitTls, tls, login: login.user ? login : undefined, from, to };
}

/** Reads a channel's URL, whose scheme says what kind of receiver it is. */
export function readDestination(channelUrl: string): Destination {
  const text = channelUrl.trim();
  if (/^smtps?:\/\//i.test(text)) return readMailDestination(readUrl(text));

  const [, prefix, address] = /^(?:(slack|ntfy)\+)?(https?:\/\/.*)$/i.exec(text) ?? [];
  if (address === undefined) {
    const schemes = 'https://, slack+https://, ntfy+https:// (or http), smtp://, smtps://';
    refuse(phrase`The url must start with one of ${schemes}`);
  }
  const url = readUrl(address);
  const named = prefix?.toLowerCase() as WebDestination['kind'] | undefined;
  const kind = named ?? KIND_OF_HOST.get(url.hostname) ?? 'webhook';
  if (kind === 'ntfy' && !/\/[\w-]{1,64}\/?$/.test(url.pathname)) {
    refuse(phrase`An ntfy url must end with the topic`);
  }
  return { kind, url };
}

/** Stricter than `readDestination`, which must go on reading whatever was stored. */
export function checkNewUrl(channelUrl: string): void {
  if (!hasUnclearLogin(channelUrl)) return;
  refuse(
    phrase`The host of the url is unclear. In its password, write / as %2F, @ as %40 and ? as %3F; after its host, write @ as %40`,
  );
}
