import type { CertificateWatcher } from '../net/certificate.js';
import { localUrl, listenOnAll } from '../net/listen.js';
import { formatHostPort } from '../net/address.js';
import type { Engine, Site } from '../net/types.js';
import type { ServiceContext } from './service.js';

/** Serves a site on the configured ports until the stop, and returns its URLs as seen from this host. */
export async function openPorts(
  { settings, log, lifecycle }: ServiceContext,
  { engine, site, certificate }: { engine: Engine; site: Site; certificate: CertificateWatcher },
): Promise<string[]> {
  const server = engine.createServer({ site, log, certificate: certificate.current });
  lifecycle.onStop(() => server.close());
  lifecycle.onReload(() => certificate.refresh());
  certificate.onChange((fresh) => server.useCertificate(fresh));
  const endpoints = await listenOnAll(
    server,
    settings.BRIDGE_CONNECTIONS_ONLY ? { ...settings, LISTEN: ['127.0.0.1'] } : settings,
  );
  log.info(`Using the ${engine.name} engine: ${engine.reason}`);
  log.info(
    `Listening on ${endpoints.map(({ address, port }) => `https://${formatHostPort(address, port)}`).join(' and ')}`,
  );
  return endpoints.map(localUrl);
}
