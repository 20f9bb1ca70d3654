// What the receiver got, against the faults that the pool really had.

export const POLL_SECONDS = 1;
const ALLOWED_MS = (2 * POLL_SECONDS + 30) * 1000;

/** A dead daemon sends nothing, so the time starts anew with each process that is started within it. */
export function alarmDeadline({ daemon }, since) {
  return daemon.startTimes.reduce(
    (deadline, start) => (start < deadline ? Math.max(deadline, start + ALLOWED_MS) : deadline),
    since + ALLOWED_MS,
  );
}

/** Returns the counts. */
export function checkAlarms(rig, faults, findings) {
  const delays = [];
  faults.forEach(({ family, injectedAt, repairedAt }, index) => {
    const name = `Pool fault ${index + 1} (${family})`;
    const all = rig.pool.messages(family);
    const during = all.filter(({ at }) => injectedAt <= at && at < repairedAt);
    const alarm = during.find(({ event }) => event === 'raised');
    const isInTime = alarm !== undefined && alarm.at <= alarmDeadline(rig, injectedAt);
    findings.expect(isInTime, 'alarms get out', `${name} was not told within ${ALLOWED_MS / 1000} s`);
    if (alarm !== undefined) delays.push(alarm.at - injectedAt);

    // A daemon that was killed may repeat its last message, which is the recovery from the fault before.
    const previous = faults.slice(0, index).findLast((fault) => fault.family === family);
    const wasKilled = rig.daemon.startTimes.some(
      (at) => (previous?.repairedAt ?? injectedAt) < at && at < repairedAt,
    );
    const isFalse = ({ event, at }) => event === 'cleared' && (!wasKilled || at > alarm?.at);
    findings.expect(
      !during.some(isFalse),
      'no false recovery',
      `${name} was told as resolved while it lasted`,
    );
    const told = during.filter(({ event }) => event === 'raised').length;
    findings.expect(told <= 1 || wasKilled, 'told once', `${name} was told ${told} times`);
  });
  return { 'pool faults': faults.length, 'ms to the slowest alarm': Math.round(Math.max(0, ...delays)) };
}

/** For a time in which the database takes no write. */
export async function checkUnhealthy({ daemon }, findings) {
  const { status } = await daemon.http('GET', '/healthz', { key: null });
  findings.expect(status === 503, 'answers', `/healthz answered ${status} while writes failed`);
}
