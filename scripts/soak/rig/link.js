import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/** A loopback proxy that can be cut or frozen. */
export class Link {
  #pairs = new Set();
  #isCut = false;
  #isFrozen = false;

  static async to(url) {
    const link = new Link();
    const server = createServer({ noDelay: true }, (near) => link.#join(near, Number(new URL(url).port)));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    link.address = `127.0.0.1:${server.address().port}`;
    return link;
  }

  /** Resets every connection, and each new one until `wait` is over. */
  async whileCut(wait) {
    this.#isCut = true;
    for (const { near, far } of this.#pairs) for (const socket of [near, far]) socket.resetAndDestroy();
    await wait();
    this.#isCut = false;
  }

  /** The side that dialled reads nothing until `wait` is over. What it sends still arrives. */
  async whileFrozen(wait) {
    this.#isFrozen = true;
    for (const { near, far } of this.#pairs) far.unpipe(near);
    await wait();
    this.#isFrozen = false;
    for (const { near, far } of this.#pairs) far.pipe(near);
  }

  #join(near, port) {
    if (this.#isCut) return void near.resetAndDestroy();
    const far = connect({ port, host: '127.0.0.1', noDelay: true });
    const pair = { near, far };
    const drop = () => {
      this.#pairs.delete(pair);
      near.destroy();
      far.destroy();
    };
    this.#pairs.add(pair);
    near.on('error', drop).on('close', drop).pipe(far);
    far.on('error', drop);
    if (!this.#isFrozen) far.pipe(near);
  }
}
