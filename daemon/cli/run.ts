import { parseArgs } from 'node:util';
import { errorMessage } from '../common/errors.js';
import { VERSION } from '../common/package.js';
import { quote } from '../common/phrase.js';
import { suggest } from '../common/suggest.js';
import { loadSettings } from '../platform/config/load.js';
import { flagName, SETTING_KEYS } from '../platform/config/schema.js';
import { type Command, type Invocation, UsageError } from './command.js';
import { COMMON_FLAGS, printHelp, printOverview } from './help.js';
import { Output } from './output.js';
import { commandNames, loadCommand } from './registry.js';

function parseCommandLine(command: Command, args: string[]): Pick<Invocation, 'args' | 'flags'> {
  const options: Record<string, { type: 'string' | 'boolean'; short?: string }> = {};
  for (const key of SETTING_KEYS) options[flagName(key)] = { type: 'string' };
  for (const [name, { value, short }] of Object.entries({ ...COMMON_FLAGS, ...command.flags })) {
    options[name] = { type: value === undefined ? 'boolean' : 'string', ...(short && { short }) };
  }
  try {
    const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
    return { args: positionals, flags: values };
  } catch (error) {
    const [fault = ''] = errorMessage(error).split(/\.\s/);
    const unknown = /^Unknown option '(.*)'$/.exec(fault)?.[1];
    throw new UsageError(
      fault +
        (unknown
          ? suggest(
              unknown,
              Object.keys(options).map((name) => `--${name}`),
            )
          : ''),
    );
  }
}

async function dispatch([name, ...rest]: string[], out: Output): Promise<number> {
  if (name === 'help' && rest[0] !== undefined) return dispatch([rest[0], '--help'], out);
  if (name === undefined || ['help', '--help', '-h'].includes(name)) {
    await printOverview(out);
    return name === undefined ? 2 : 0;
  }
  if (name === '--version' || name === 'version') {
    out.result({ version: VERSION }, () => out.line(VERSION));
    return 0;
  }
  if (!commandNames().includes(name))
    throw new UsageError(`There is no command ${quote(name)}${suggest(name, commandNames())}`);

  const command = await loadCommand(name);
  const { args, flags } = parseCommandLine(command, rest);
  if (flags.help) {
    printHelp(out, command);
    return 0;
  }
  try {
    return (
      (await command.run({
        args,
        flags,
        out,
        loadSettings: (sources) => loadSettings({ ...sources, flags }),
      })) ?? 0
    );
  } catch (error) {
    if (error instanceof UsageError) throw error;
    report(error, out);
    return command.failureCode ?? 1;
  }
}

function report(error: unknown, out: Output, hint = ''): void {
  // A fault in our own code needs its stack to be reported.
  if (error instanceof TypeError || error instanceof ReferenceError) console.error(error);
  else if (out.isJson) out.note(JSON.stringify({ error: errorMessage(error) }));
  else out.note(`deckhand: ${errorMessage(error)}${hint}`);
}

/** Runs a command line and returns its exit code: 1 for a failure, 2 for a wrong call. */
export async function runCommandLine(argv: string[]): Promise<number> {
  const ownWords = argv.includes('--') ? argv.slice(0, argv.indexOf('--')) : argv;
  const out = new Output(ownWords.includes('--json'));
  try {
    return await dispatch(argv, out);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    const [name = ''] = argv;
    report(error, out, ` (see deckhand ${commandNames().includes(name) ? `${name} ` : ''}--help)`);
    return 2;
  }
}
