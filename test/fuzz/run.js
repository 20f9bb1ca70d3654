// Fuzzes one parser: node test/fuzz/run.js <target> [seed] [rounds]. A failure prints its input and ends with 1.
import { inspect } from 'node:util';
import { createContext, Script } from 'node:vm';
import { seeded } from '../support/random.js';
import { mutate, stretch } from './mutate.js';

const MUTANTS_PER_ROUND = 100;
/** A linear parser takes a hundredth of this on its largest input, and a quadratic one many times as much. */
const DEADLINE_MS = 20_000;

const [target, seed = 1, rounds = 150] = process.argv.slice(2);
const { SEEDS, LARGEST, check } = await import(`./targets/${target}.js`);
const random = seeded(Number(seed));
const counts = { accepted: 0, refused: 0 };
let input;

function round() {
  const inputs = random.array(MUTANTS_PER_ROUND, () => mutate(random, SEEDS));
  for (input of [...inputs, stretch(random, SEEDS, LARGEST)]) counts[check(input) ? 'accepted' : 'refused']++;
}

// Only a script's timeout can interrupt a regular expression.
const [script, context] = [new Script('round()'), createContext({ round })];
try {
  for (let done = 0; done < Number(rounds); done++) script.runInContext(context, { timeout: DEADLINE_MS });
  console.log(JSON.stringify(counts));
} catch (error) {
  const shown = input.length > 2000 ? [input.slice(0, 1000), '…', input.slice(-1000)] : input;
  console.error(`${error.stack.slice(0, 2000)}\nThe input, of ${input.length} characters: ${inspect(shown)}`);
  process.exitCode = 1;
}
