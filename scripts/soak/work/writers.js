import { setTimeout as delay } from 'node:timers/promises';
import { logSnapshots } from '../../../test/support/lpreserver.js';
import { seeded } from '../../../test/support/random.js';
import { until } from '../../../test/support/wait.js';
import { AlertWork } from './alerts.js';
import { InventoryWork } from './inventory.js';
import { JobWork } from './jobs.js';
import { LookupWork } from './lookups.js';

const ROUTES = ['direct', 'bridged'];
const LOG_LINE_MS = 250;
/** The longest pause of a writer between two writes. */
const PAUSES_MS = { jobs: 1000, alerts: 400, inventory: 400, lookups: 600 };

/** One writer for each kind of work on each route, and one that appends to LP_LOG. */
export class Writers {
  counts = { acknowledged: 0, refused: 0, unknown: 0 };
  /** The datasets that the appended lines name. */
  logLines = [];
  #loops = [];
  #clients;
  #logTimer;
  #isRunning = false;

  constructor(rig, random, findings) {
    Object.assign(this, { rig, random, findings });
    this.jobs = new JobWork(rig, findings);
    this.alerts = new AlertWork(findings);
    this.inventory = new InventoryWork(findings);
    this.lookups = new LookupWork(findings);
  }

  static async prepare(rig, random, findings) {
    const writers = new Writers(rig, random, findings);
    const client = rig.connect('direct');
    await writers.inventory.prepare(client);
    client.close();
    return writers;
  }

  start() {
    this.#isRunning = true;
    this.#clients = Object.fromEntries(ROUTES.map((route) => [route, this.rig.connect(route)]));
    this.#loops = ROUTES.flatMap((route) => Object.keys(PAUSES_MS).map((kind) => this.#loop(route, kind)));
    this.#appendLogLine();
    this.#logTimer = setInterval(() => this.#appendLogLine(), LOG_LINE_MS);
  }

  /** Resolves when every writer has had a write acknowledged that it sent from now on. */
  async progress() {
    const now = Date.now();
    const stuck = () => this.#loops.filter(({ servedAt }) => servedAt < now).map(({ name }) => name);
    await until(() => stuck().length === 0, 'writes', this.findings.patienceMs).catch(() => {
      throw new Error(
        `No write is acknowledged for ${stuck()}: ${JSON.stringify(this.rig.daemon.log.slice(-3))}`,
      );
    });
  }

  /** Resolves when the events of a flood have gone out. */
  async flood() {
    const { direct } = this.#clients;
    const names = await this.jobs.flood(direct);
    await this.findings.eventually('one end', async () => {
      const { jobs } = await direct.call('rpc/dispatcher', { action: 'list' });
      const active = names.filter((name) => name in (jobs.no_queue ?? {}));
      return active.length > 0 && `${active} did not finish`;
    });
  }

  async stop() {
    this.#isRunning = false;
    clearInterval(this.#logTimer);
    await this.findings.eventually('answers', () => {
      const waiting = this.#loops.filter(({ isOver }) => !isOver).map(({ name }) => name);
      return waiting.length > 0 && `A request of ${waiting} hangs`;
    });
    for (const client of Object.values(this.#clients)) client.close();
  }

  #loop(route, kind) {
    const loop = { name: `${route} ${kind}`, servedAt: 0, isOver: false };
    const random = seeded(this.random.int(0, 2 ** 30));
    void (async () => {
      while (this.#isRunning) {
        const sentAt = Date.now();
        const fate = await this[kind].step(this.#clients[route], random);
        if (kind !== 'lookups') this.counts[fate]++;
        if (fate === 'acknowledged') loop.servedAt = sentAt;
        await delay(random.int(0, PAUSES_MS[kind]));
      }
      loop.isOver = true;
    })();
    return loop;
  }

  #appendLogLine() {
    const dataset = `tank/${this.logLines.length}`;
    this.logLines.push(dataset);
    logSnapshots(this.rig.daemon, [dataset]);
  }
}
