export function percentile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.max(Math.ceil(values.length * share) - 1, 0)];
}

export function median(values) {
  return percentile(values, 0.5);
}

/** Says how a figure stands against its target. A miss makes the benchmark exit with 1. */
export function against(target, isMet) {
  if (!isMet) process.exitCode = 1;
  return `(${target}: ${isMet ? 'met' : 'MISSED'})`;
}
