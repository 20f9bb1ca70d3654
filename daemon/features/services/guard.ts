import { type Phrase, phrase } from '../../common/phrase.js';
import type { Service, ServiceVerb } from '../../platform/host/services/types.js';

const REMOTE_LOGIN = /^(ssh|sshd|openssh|dropbear)$/;
const NETWORK = /^(netif|routing|network|networking|NetworkManager|systemd-networkd|dhcpcd|dhclient)$/;

/** Under rc.d, the pid of the service is that of daemon(8), which is this process's parent. */
export function isOwnService({ name, pids }: Service): boolean {
  return pids.includes(process.pid) || (pids.includes(process.ppid) && name.includes('deckhand'));
}

/** Why a change could lock the admin out, if it could. */
export function warningAbout(verb: ServiceVerb, service: Service): Phrase | undefined {
  const { name } = service;
  // `service netif restart` drops the default route, and nothing brings it back.
  if (NETWORK.test(name) && verb !== 'start' && verb !== 'enable')
    return phrase`${name} runs the network, so the host may become unreachable`;
  if (verb !== 'stop' && verb !== 'disable') return undefined;
  if (isOwnService(service))
    return phrase`${name} is Deckhand itself: without it no alert is sent, and it can only be started on the host`;
  return REMOTE_LOGIN.test(name)
    ? phrase`Without ${name}, nobody can log in to the host with SSH`
    : undefined;
}
