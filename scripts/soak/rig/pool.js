import { startWebReceiver } from '../../../test/support/receivers.js';
import { startZfs } from '../../../test/support/zfs.js';

/** A real mirror, and the webhook receiver that its alerts must reach. */
export class Pool {
  #teardowns = [];

  static async start() {
    const pool = new Pool();
    const owner = { teardown: (undo) => pool.#teardowns.push(undo) };
    pool.zfs = await startZfs(owner);
    pool.receiver = await startWebReceiver(owner);
    // Unmounted, so that no process keeps it from being exported.
    const options = ['-O', 'canmount=off'];
    return Object.assign(pool, await pool.zfs.createPool({ layout: 'mirror', prefix: 'soak', options }));
  }

  offline() {
    return this.zfs.zpool('offline', this.name, this.disks[1]);
  }

  online() {
    return this.zfs.zpool('online', this.name, this.disks[1]);
  }

  export() {
    return this.zfs.zpool('export', this.name);
  }

  import() {
    return this.zfs.zpool('import', '-d', this.zfs.folder, '-o', 'cachefile=none', this.name);
  }

  /** What the receiver has got about this pool in a family of alerts, as `{ event, at }`. Reminders are left out. */
  messages(family) {
    return this.receiver.attempts
      .filter(({ body: { alert } }) => alert?.key.startsWith(`${family}?`) && alert.key.includes(this.name))
      .filter(({ body }) => !body.reminder)
      .map(({ body: { event }, at }) => ({ event, at }));
  }

  async stop() {
    for (const undo of this.#teardowns.splice(0)) await undo();
  }
}
