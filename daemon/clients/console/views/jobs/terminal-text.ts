/* eslint-disable no-control-regex -- control characters are what it is about */
const ESCAPE_SEQUENCE = /\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b\n]*(?:\x07|\x1b\\)|[ -/]*[0-~])/g;
const CONTROL = /[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]/g;

/** A progress line redraws itself after a carriage return. */
function lastDrawn(line: string): string {
  return line.split('\r').findLast((part) => part !== '') ?? '';
}

/** Output as a terminal would leave it on screen, without its colors. */
export function terminalText(output: string): string {
  const plain = output.replace(ESCAPE_SEQUENCE, '').replace(CONTROL, '');
  return plain.includes('\r') ? plain.split('\n').map(lastDrawn).join('\n') : plain;
}
