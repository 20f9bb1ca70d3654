import type { HostTopic } from '../events/types.js';
import { jsonResponse } from '../net/responses.js';
import type { Router } from '../net/router.js';
import type { Socket, SocketListener } from '../net/types.js';
import { Catalogue } from './catalogue.js';
import { Connection, type Shared } from './connection.js';
import type { BasicLogin, Login, SysadmClass, TopicDescription } from './declare.js';
import type { Dialect } from './dialects.js';
import { answerRest } from './rest.js';
import { Roster } from './roster.js';
import { tokenLogin } from './token-login.js';
import { Topics } from './topics.js';

/** The SysAdm front door: the WebSocket at `/` and the REST form of its calls. */
export class SysadmDoor {
  readonly #shared: Shared;

  constructor(services: Pick<Shared, 'settings' | 'log' | 'auth' | 'events'>) {
    this.#shared = { ...services, catalogue: new Catalogue(), topics: new Topics(), roster: new Roster() };
    this.addLogin(tokenLogin(services.auth));
  }

  get classes(): SysadmClass[] {
    return [...this.#shared.catalogue.classes.values()];
  }

  get socketCount(): number {
    return this.#shared.roster.size;
  }

  addClass(declared: SysadmClass): void {
    this.#shared.catalogue.classes.set(declared.path, declared);
  }

  addLogin(login: Login): void {
    this.#shared.catalogue.logins.set(login.path, login);
  }

  acceptBasic(login: BasicLogin): void {
    this.#shared.catalogue.basicLogin = login;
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
    const { roster, settings } = this.#shared;
    for (const namespace of ['/rpc', '/sysadm', '/events'])
      router.mount(namespace, (request) => answerRest(this.#shared, request));
    router.socket('/', ({ peer, headers: { origin } }) =>
      roster.anonymousFrom(peer.address) < settings.MAX_ANONYMOUS_SOCKETS
        ? (socket) => this.accept(socket, origin)
        : jsonResponse(429, { error: 'This address has too many sockets that have not logged in' }),
    );
  }
}
