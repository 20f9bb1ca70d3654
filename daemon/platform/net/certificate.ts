import { X509Certificate } from 'node:crypto';
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createSecureContext } from 'node:tls';
import type { Logger } from 'pino';
import { errorMessage, SetupError } from '../../common/errors.js';
import { isUnwritable } from '../../common/unwritable.js';
import { readTextIfPresent, writeFileAtomically } from '../../common/files.js';
import type { Settings } from '../config/schema.js';
import { publicKeyPin } from './pin.js';
import { generateTlsKey, signCertificate } from './self-signed.js';
import type { Certificate } from './types.js';

const RENEW_BEFORE_MS = 60 * 86_400_000;
const CHECK_INTERVAL_MS = 3_600_000;

export type TlsSettings = Pick<Settings, 'STATE_DIR' | 'TLS_CERT' | 'TLS_KEY' | 'LISTEN'>;

export function readCertificate(certFile: string, keyFile: string): Certificate {
  try {
    const [cert, key] = [readFileSync(certFile, 'utf8'), readFileSync(keyFile, 'utf8')];
    createSecureContext({ cert, key });
    publicKeyPin(new X509Certificate(cert));
    return { cert, key, certFile, keyFile };
  } catch (cause) {
    throw new SetupError(
      `Cannot use the certificate ${certFile} with the key ${keyFile}: ${errorMessage(cause)}`,
      { cause },
    );
  }
}

function isFresh(cert: string | undefined): boolean {
  try {
    const { validFrom, validTo } = new X509Certificate(cert ?? '');
    // One that is not valid yet was made while the clock ran ahead.
    return Date.parse(validFrom) <= Date.now() && Date.parse(validTo) - Date.now() > RENEW_BEFORE_MS;
  } catch {
    return false;
  }
}

/** The operator's certificate, or else our own, made or renewed as needed. Renewal keeps the key, and so the pin. */
export async function loadCertificate(settings: TlsSettings): Promise<Certificate> {
  if (settings.TLS_CERT !== '') return readCertificate(settings.TLS_CERT, settings.TLS_KEY);
  const folder = join(settings.STATE_DIR, 'tls');
  const [certFile, keyFile] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const oldKey = readTextIfPresent(keyFile);
  if (oldKey === undefined || !isFresh(readTextIfPresent(certFile))) {
    const key = oldKey ?? generateTlsKey();
    try {
      writeFileAtomically(certFile, await signCertificate(key, settings.LISTEN), 0o644);
    } catch (error) {
      // The old one has the same pin, and the hourly check tries again.
      if (oldKey === undefined || !isUnwritable(error)) throw error;
    }
    if (oldKey === undefined) writeFileAtomically(keyFile, key);
  }
  return readCertificate(certFile, keyFile);
}

/** Holds the certificate in use, and looks each hour for one to renew or one that the operator has replaced. */
export class CertificateWatcher {
  readonly #settings: TlsSettings;
  readonly #log: Logger;
  readonly #listeners: ((certificate: Certificate) => unknown)[] = [];
  readonly #timer: NodeJS.Timeout;

  private constructor(
    public current: Certificate,
    settings: TlsSettings,
    log: Logger,
  ) {
    this.#settings = settings;
    this.#log = log;
    this.#timer = setInterval(() => this.check(), CHECK_INTERVAL_MS).unref();
  }

  static async open(settings: TlsSettings, log: Logger): Promise<CertificateWatcher> {
    return new CertificateWatcher(await loadCertificate(settings), settings, log);
  }

  get expiresAt(): Date {
    return new Date(new X509Certificate(this.current.cert).validTo);
  }

  get pin(): string {
    return publicKeyPin(new X509Certificate(this.current.cert));
  }

  onChange(listener: (certificate: Certificate) => unknown): void {
    this.#listeners.push(listener);
  }

  /** Like `refresh`, but only logs a failure. */
  check(): void {
    this.refresh().catch((err: unknown) => this.#log.error({ err }, 'Keeping the old certificate'));
  }

  async refresh(): Promise<void> {
    const fresh = await loadCertificate(this.#settings);
    if (fresh.cert === this.current.cert) return;
    this.current = fresh;
    for (const listener of this.#listeners) await listener(fresh);
    this.#log.info({ expires: this.expiresAt.toISOString(), pin: this.pin }, 'Now serving a new certificate');
  }

  stop(): void {
    clearInterval(this.#timer);
  }
}
