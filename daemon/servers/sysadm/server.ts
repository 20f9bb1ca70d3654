import type { AuditRecorder } from '../../features/audit/types.js';
import type { HostRequests } from '../../features/fleet/requests/host-requests.js';
import type { EventFormat } from '../../platform/store/journal/subscription.js';
import type { HostTopic } from '../../platform/store/journal/types.js';
import { jsonResponse } from '../../platform/net/responses.js';
import type { Router } from '../../platform/net/router.js';
import type { Socket, SocketListener } from '../../platform/net/types.js';
import { ActionRegistry } from './action-registry.js';
import { Connection, type Shared } from './connection.js';
import type { BasicLogin, Login, SysadmClass, TopicDescription } from './declare.js';
import type { Dialect } from './dialects.js';
import { JobFailures } from './graphical/job-failures.js';
import { answerRest } from './rest.js';
import { ConnectionSet } from './connection-set.js';
import { tokenLogin } from './token-login.js';
import { Topics } from './topics.js';

/** The SysAdm front server: the WebSocket at `/` and the REST form of its calls. */
export class SysadmServer {
  readonly #shared: Shared;
  #hosts: HostRequests | undefined;

  constructor(services: Pick<Shared, 'settings' | 'log' | 'auth' | 'events'>) {
    this.#shared = {
      ...services,
      registry: new ActionRegistry(),
      topics: new Topics(),
      connections: new ConnectionSet(),
      jobFailures: new JobFailures(services.events),
    };
    this.addLogin(tokenLogin(services.auth));
  }

  get classes(): SysadmClass[] {
    return [...this.#shared.registry.classes.values()];
  }

  get socketCount(): number {
    return this.#shared.connections.size;
  }

  addClass(declared: SysadmClass): void {
    this.#shared.registry.classes.set(declared.path, declared);
  }

  addLogin(login: Login): void {
    this.#shared.registry.logins.set(login.path, login);
  }

  acceptBasic(login: BasicLogin): void {
    this.#shared.registry.basicLogin = login;
  }

  recordChangesIn(trail: AuditRecorder): void {
    this.#shared.registry.trail = trail;
  }

  /** Lets a REST call name another host of the fleet. */
  reachHostsThrough(hosts: HostRequests): void {
    this.#hosts = hosts;
  }

  /** The first event of a new subscriber of a topic, if it has one. */
  greeting(topic: HostTopic): string | undefined {
    return this.#shared.topics.greeting(topic, 'documented');
  }

  /** Events as a subscriber in the documented dialect gets them. */
  get eventFormat(): EventFormat {
    return this.#shared.topics.formats.documented;
  }

  describeTopic(topic: HostTopic, description: TopicDescription): void {
    this.#shared.topics.descriptions.set(topic, description);
  }

  /** The `args` that an event with this data has on the wire, without `seq`. */
  eventArgs(topic: HostTopic, data: unknown, dialect: Dialect): object {
    return this.#shared.topics.args(topic, data, dialect);
  }

  /** Speaks SysAdm on any socket, a relayed one too. */
  accept(socket: Socket, origin?: string): SocketListener {
    return new Connection(this.#shared, socket, origin);
  }

  mountOn(router: Router): void {
    const { connections, settings } = this.#shared;
    for (const namespace of ['/rpc', '/sysadm', '/events'])
      router.mount(namespace, (request) => answerRest(this.#shared, request, this.#hosts));
    router.socket('/', ({ peer, headers: { origin } }) =>
      connections.anonymousFrom(peer.address) < settings.MAX_ANONYMOUS_SOCKETS
        ? (socket) => this.accept(socket, origin)
        : jsonResponse(429, { error: 'This address has too many sockets that have not logged in' }),
    );
  }
}
