/** How often each value comes. */
export function tally(values) {
  const counts = new Map();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return counts;
}

const ALLOWED_COPIES = { acknowledged: [1], refused: [0], unknown: [0, 1] };

/** Holds the number of stored copies of a write to its fate. */
export function expectCopies(findings, what, fate, copies = 0) {
  const holds = ALLOWED_COPIES[fate ?? 'unknown'].includes(copies);
  findings.expect(holds, 'writes are kept', `${what} was ${fate}, and is stored ${copies} times`);
}

/** Every entry of a list that the API gives in pages. */
export async function readPages(client, path, field) {
  const entries = [];
  for (let before = ''; before !== undefined;) {
    const page = await client.api('GET', `${path}?limit=1000${before}`);
    entries.push(...page[field]);
    before = page.next === null ? undefined : `&before=${page.next}`;
  }
  return entries;
}
