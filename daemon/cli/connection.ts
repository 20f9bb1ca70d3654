import { X509Certificate } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { adminKeyFile } from '../features/auth/first-admin.js';
import type { DeckhandClient } from '../clients/library/client.js';
import { type ClientOptions, createClient } from '../clients/library/connect.js';
import { errorCode, errorMessage, SetupError } from '../common/errors.js';
import { mayHoldPassword } from '../common/url-login.js';
import { publicKeyPin } from '../platform/net/pin.js';
import { type DaemonAddress, readAddress } from '../platform/process/address-file.js';
import { isStateDirInUse } from '../platform/process/state-dir.js';
import { type Command, type Flags, type Invocation, textFlag, UsageError } from './command.js';
import { inSection } from './flags.js';
import { hostFlags } from './hosts.js';

/** For a command whose data is the same on every host. The key has no flag, since argv is public. */
export const FLEET_FLAGS: Flags = inSection('Connection', {
  url: { value: 'URL', help: 'The daemon to talk to, if not that of this host (DECKHAND_URL)' },
  'key-file': { value: 'FILE', help: 'Holds the API key; or put the key itself in DECKHAND_KEY' },
  pin: { value: 'PIN', help: "The daemon's sha256//… pin, or its certificate file (DECKHAND_PIN)" },
  bridge: { value: 'HOST', help: 'Reach the daemon with that pin through this bridge (DECKHAND_BRIDGE)' },
  'bridge-pin': { value: 'PIN', help: "The bridge's pin (DECKHAND_BRIDGE_PIN)" },
  identity: { value: 'FILE', help: 'Your keys from `deckhand bridge keygen` (DECKHAND_IDENTITY)' },
});

/** For every other command that talks to a daemon. A list, so that a second value is refused and not passed over. */
export const CONNECTION_FLAGS: Flags = {
  host: {
    value: 'HOST',
    list: true,
    section: 'Connection',
    help: "A host of the daemon's fleet, by its name or id",
  },
  ...FLEET_FLAGS,
};

export interface Target {
  /** For people: the URL, or the bridge. */
  readonly address: string;
  readonly pin: string | undefined;
}

type Plan = Target & { readonly options: ClientOptions };

function flagOrVariable(invocation: Invocation, name: string): string | undefined {
  const variable = process.env[`DECKHAND_${name.toUpperCase().replace('-', '_')}`];
  return textFlag(invocation, name) ?? (variable || undefined);
}

function readKeyFile(file: string): string {
  try {
    return readFileSync(file, 'utf8').trim();
  } catch (cause) {
    // The name is left out: it may be the key itself, given in the wrong place.
    throw new SetupError(`Cannot read the key file (${errorCode(cause)})`, { cause });
  }
}

function givenKey(invocation: Invocation): string | undefined {
  const file = flagOrVariable(invocation, 'key-file');
  const key = file === undefined ? process.env.DECKHAND_KEY?.trim() || undefined : readKeyFile(file);
  if (key !== undefined && !/^[!-~]+$/.test(key)) throw new SetupError('An API key is one word of ASCII');
  return key;
}

function givenPin(invocation: Invocation, name: string): string | undefined {
  const text = flagOrVariable(invocation, name);
  if (text === undefined || /^sha256\/\/[A-Za-z0-9+/]{43}=$/.test(text)) return text;
  const forms = `--${name} takes sha256// and 44 characters of base64, or a certificate file`;
  let certificate: Buffer;
  try {
    certificate = readFileSync(text);
  } catch (error) {
    if (/^sha256/i.test(text) && errorCode(error) === 'ENOENT') throw new UsageError(forms);
    throw new UsageError(`Cannot read the file of --${name} (${errorCode(error)}). ${forms}`);
  }
  try {
    return publicKeyPin(new X509Certificate(certificate));
  } catch {
    throw new UsageError(`${text} holds no certificate. ${forms}`);
  }
}

async function throughBridge(invocation: Invocation, bridge: string): Promise<Plan> {
  const [pin, bridgePin] = [givenPin(invocation, 'pin'), givenPin(invocation, 'bridge-pin')];
  const identityFile = flagOrVariable(invocation, 'identity');
  if (pin === undefined || bridgePin === undefined || identityFile === undefined) {
    throw new UsageError("--bridge needs --bridge-pin, --identity and the server's --pin");
  }
  const { createBridgeDialer, readIdentity, TUNNEL_LOGIN } = await import('../clients/library/index.js');
  const identity = await readIdentity(identityFile);
  const dialer = createBridgeDialer({ bridge, bridgePin, serverPin: pin, identity });
  const key = givenKey(invocation);
  const credentials = key === undefined ? TUNNEL_LOGIN : { key };
  return { address: `the bridge ${bridge}`, pin, options: { dialer, ...credentials } };
}

function byUrl(invocation: Invocation, url: string): Plan {
  if (mayHoldPassword(url))
    throw new UsageError('--url takes no password. Put an API key in DECKHAND_KEY or --key-file');
  const [key, pin] = [givenKey(invocation), givenPin(invocation, 'pin')];
  if (key === undefined) throw new UsageError('--url needs an API key, in DECKHAND_KEY or --key-file');
  return { address: url, pin, options: { url, pin, key } };
}

async function findLocalDaemon(stateDir: string): Promise<DaemonAddress> {
  let address: DaemonAddress | undefined;
  try {
    // A copy of a state directory has the address of the original's daemon.
    address = readAddress(stateDir);
    if (address !== undefined && !(await isStateDirInUse(stateDir))) address = undefined;
  } catch (cause) {
    throw new SetupError(`${errorMessage(cause)}. Run this as the daemon's user, or give --url`, { cause });
  }
  if (address !== undefined) return address;
  const asRoot = process.getuid?.() === 0 ? '' : ', run this as root if the daemon does';
  throw new SetupError(`No daemon is running on ${stateDir}. Start one${asRoot}, or give --url`);
}

async function onThisHost(invocation: Invocation): Promise<Plan> {
  const stateDir = invocation.loadSettings().settings.STATE_DIR;
  const { urls, pin } = await findLocalDaemon(stateDir);
  const [url = '', file] = [urls[0], adminKeyFile(stateDir)];
  const key = givenKey(invocation) ?? (existsSync(file) ? readKeyFile(file) : undefined);
  if (key === undefined) throw new SetupError(`${file} is gone: \`deckhand keys recover\` makes a new one`);
  return { address: url, pin, options: { url, pin, key } };
}

async function plan(invocation: Invocation): Promise<Plan> {
  const [url, bridge] = [flagOrVariable(invocation, 'url'), flagOrVariable(invocation, 'bridge')];
  if (bridge !== undefined && invocation.flags.url === undefined) return throughBridge(invocation, bridge);
  return url === undefined ? onThisHost(invocation) : byUrl(invocation, url);
}

type Work<Result> = (client: DeckhandClient, target: Target) => Promise<Result>;

function follow<Result>({ options, ...target }: Plan, work: Work<Result>): Promise<Result> {
  const client = createClient(options);
  return work(client, target).finally(() => client.close());
}

/** Runs `work` against the daemon that the flags name, or else the one on this host, whatever `--host` says. */
export async function withDirectClient<Result>(invocation: Invocation, work: Work<Result>): Promise<Result> {
  return follow(await plan(invocation), work);
}

/** The same, with a client that acts on the host of `--host`. */
export async function withClient<Result>(invocation: Invocation, work: Work<Result>): Promise<Result> {
  const [host, ...others] = hostFlags(invocation);
  if (others.length > 0) throw new UsageError(`--host takes one value, but was given ${others.length + 1}`);
  return withDirectClient(invocation, (client, target) =>
    work(host === undefined ? client : client.on(host), target),
  );
}

/** What a command does once it is connected. Resolves to the exit code; nothing means 0. */
export type ClientWork = (client: DeckhandClient) => Promise<number | void>;

/** A command's `run`, from a function that refuses bad words and flags before any connection is made. */
export function connected(
  prepare: (invocation: Invocation, ...words: string[]) => ClientWork,
): Command['run'] {
  return (invocation, ...words) => withClient(invocation, prepare(invocation, ...words));
}

/** Runs `work` against the daemon on this host, whatever DECKHAND_URL says. */
export async function withLocalClient<Result>(invocation: Invocation, work: Work<Result>): Promise<Result> {
  return follow(await onThisHost(invocation), work);
}
