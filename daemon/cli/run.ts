import { errorMessage } from '../common/errors.js';
import { VERSION } from '../common/package.js';
import { quote } from '../common/phrase.js';
import { suggest } from '../common/suggest.js';
import { loadSettings } from '../platform/config/load.js';
import { type Invocation, UsageError } from './command.js';
import { formatHelp } from './help.js';
import { Output } from './output.js';
import { parseCall } from './parse.js';
import { commandNames, loadCommand, loadProgram } from './registry.js';
import { asksForHelp, type Call, resolveNamed, resolveUnnamed } from './resolve.js';

const WRONG_CALL_CODE = 2;

/** Tells of an error and gives its exit code. `path` names the command whose help applies. */
function report(error: unknown, out: Output, path: readonly string[], failureCode = 1): number {
  const isWrongCall = error instanceof UsageError;
  const hint = isWrongCall ? ` (see ${['deckhand', ...path].join(' ')} --help)` : '';
  // A fault in our own code needs its stack to be reported.
  if (error instanceof TypeError || error instanceof ReferenceError) console.error(error);
  else if (out.isJson) out.note(JSON.stringify({ error: errorMessage(error) }));
  else out.note(`deckhand: ${errorMessage(error)}${hint}`);
  return isWrongCall ? WRONG_CALL_CODE : failureCode;
}

async function runCommand(start: Call, out: Output): Promise<number> {
  let call = start;
  try {
    call = resolveNamed(call);
    if (asksForHelp(call)) {
      process.stdout.write(formatHelp(call.path, call.command));
      return 0;
    }
    call = resolveUnnamed(call);
    const { warnings, ...parsed } = parseCall(call);
    if (!out.isJson) for (const warning of warnings) out.note(`deckhand: ${warning}`);
    const invocation: Invocation = {
      ...parsed,
      out,
      loadSettings: (sources) => loadSettings({ ...sources, flags: parsed.flags }),
    };
    return (await call.command.run?.(invocation, ...parsed.args)) ?? 0;
  } catch (error) {
    return report(error, out, call.path, call.command.failureCode);
  }
}

/** Runs a command line and returns its exit code: 1 for a failure, 2 for a wrong call. */
export async function runCommandLine(argv: readonly string[]): Promise<number> {
  const [name, ...words] = argv;
  const ownWords = argv.includes('--') ? argv.slice(0, argv.indexOf('--')) : argv;
  const out = new Output(ownWords.includes('--json'));
  if (name === 'help' && words[0] !== undefined)
    return runCommandLine([words[0], '--help', ...words.slice(1)]);
  if (name === undefined || ['help', '--help', '-h'].includes(name)) {
    process.stdout.write(formatHelp([], await loadProgram()));
    return name === undefined ? WRONG_CALL_CODE : 0;
  }
  if (name === '__complete') {
    const { complete } = await import('./completion/complete.js');
    process.stdout.write(await complete(words));
    return 0;
  }
  if (name === '--version' || name === 'version') {
    out.result({ version: VERSION }, () => out.line(VERSION));
    return 0;
  }
  if (!commandNames().includes(name))
    return report(
      new UsageError(`There is no command ${quote(name)}${suggest(name, commandNames())}`),
      out,
      [],
    );
  return runCommand({ path: [name], command: await loadCommand(name), words }, out);
}
