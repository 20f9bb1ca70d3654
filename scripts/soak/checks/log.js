/** An entry with a stack trace tells of a fault in the product, however well it went on afterwards. */
export function checkLogs({ daemon, bridge }, findings) {
  for (const { err, msg, route = '' } of [...daemon.log, ...bridge.log])
    findings.expect(err?.stack === undefined, 'answers', `${msg} ${route}: ${err?.stack}`);
}
