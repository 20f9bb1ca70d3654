import t from 'tap';
import { parseByteRange } from '../../../dist/servers/api/byte-range.js';

const CASES = {
  'bytes=0-3': { start: 0, end: 3 },
  'bytes=4-': { start: 4, end: 9 },
  'bytes=9-99999999999999999999': { start: 9, end: 9 },
  'bytes=-3': { start: 7, end: 9 },
  'BYTES=-30': { start: 0, end: 9 },
  'bytes=10-': 'unsatisfiable',
  'bytes=-0': 'unsatisfiable',
  'bytes=5-2': undefined,
  'bytes=-': undefined,
  'bytes=0-1,4-5': undefined,
  'lines=0-1': undefined,
};

for (const [header, range] of Object.entries(CASES)) t.strictSame(parseByteRange(header, 10), range, header);
t.equal(parseByteRange('bytes=0-', 0), 'unsatisfiable');
t.equal(parseByteRange(undefined, 10), undefined);
