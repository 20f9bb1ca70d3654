import { setTimeout as delay } from 'node:timers/promises';
import { until } from '../../../test/support/wait.js';
import { alarmDeadline } from '../checks/alarms.js';

/** Degrades the pool again and again, at times also exports it, and repairs it once the alarm is out or overdue. */
export class PoolFaults {
  /** `{ family, injectedAt, repairedAt }`, on the monotonic clock. */
  injected = [];
  #rig;
  #random;
  #loop;
  #isRunning = false;
  #lastSettled;

  constructor(rig, random, findings) {
    this.#rig = rig;
    this.#random = random;
    this.findings = findings;
  }

  start() {
    this.#isRunning = true;
    this.#loop = this.#run().catch((error) => {
      this.#isRunning = false;
      this.findings.add('recovery', `The pool could not be handled: ${error.stack}`);
    });
  }

  async stop() {
    this.#isRunning = false;
    await this.#loop;
  }

  /** Resolves once a fault that is injected from now on has been told, or is overdue. */
  async nextAlarm() {
    const now = performance.now();
    await until(() => this.#lastSettled?.injectedAt > now || !this.#isRunning, 'a pool fault', Infinity);
  }

  async #run() {
    const { pool } = this.#rig;
    for (let round = 0; this.#isRunning; round++) {
      await this.#withFault('PoolHealthAlert', pool.offline, pool.online, async () => {
        if (round % 3 === 0) await this.#withFault('PoolMissingAlert', pool.export, pool.import);
      });
    }
  }

  async #withFault(family, inject, repair, meanwhile) {
    const { pool, disk, daemon } = this.#rig;
    const fault = { family, injectedAt: performance.now(), repairedAt: Infinity };
    const injectedOn = Date.now();
    const isSince = (time) => time >= fault.injectedAt;
    const lastWord = () => pool.messages(family).findLast(({ at }) => isSince(at))?.event;
    // An alarm that could be written nowhere is unknown to the next process.
    const mayBeForgotten = () =>
      disk.wasUnwritableBetween(injectedOn, Date.now()) && daemon.startTimes.some(isSince);
    await inject.call(pool);
    this.injected.push(fault);
    await this.#untilOrOverdue(() => lastWord() === 'raised', fault.injectedAt);
    this.#lastSettled = fault;
    await meanwhile?.();
    await delay(this.#random.int(0, 1000));
    fault.repairedAt = performance.now();
    await repair.call(pool);
    await this.#untilOrOverdue(() => lastWord() !== 'raised', performance.now());
    this.findings.expect(
      lastWord() !== 'raised' || mayBeForgotten(),
      'recovery',
      `The end of a ${family} was not told`,
    );
  }

  #untilOrOverdue(isTold, since) {
    return until(
      () => isTold() || performance.now() > alarmDeadline(this.#rig, since),
      'a message',
      Infinity,
    );
  }
}
