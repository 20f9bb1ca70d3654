// A stand-in for what zfs-fuse lacks. It answers in the formats of OpenZFS 2.4 and records what it is asked.
import { Readable, Writable } from 'node:stream';

export const OPENZFS_USAGE = [
  'usage: zfs command args ...',
  '\tdestroy [-fnpRrv] <filesystem|volume>',
  '\tdestroy [-dnpRrv] <filesystem|volume>@<snap>[%<snap>][,...]',
  '\tsnapshot [-r] [-o property=value] ... <filesystem|volume>@<snap> ...',
  '\tbookmark <snapshot|bookmark> <newbookmark>',
  '\tset [-u] <property=value> ... <filesystem|volume|snapshot> ...',
  '\tsend [-DLPbcehnpsUVvw] [-i|-I snapshot]',
  '\t     [-R [-X dataset[,dataset]...]]     <snapshot>',
  '\tsend [-nVvPe] -t <receive_resume_token>',
  '\treceive [-vMnsFhu] [-o <property>=<value>] ... [-x <property>] ...',
  '\t    <filesystem|volume|snapshot>',
  '\treceive -A <filesystem|volume>',
  '',
].join('\n');

const ALL_FEATURES = [
  'bookmarks',
  'extensible_dataset',
  'encryption',
  'large_blocks',
  'lz4_compress',
  'zstd_compress',
];

/**
 * `entries` maps each dataset and snapshot, oldest first, to its properties. `answer` may give the result of
 * a command; any other that would change something succeeds and changes nothing. With a `complaint`, each
 * stream is turned down in those words.
 */
export const scriptedZfs = (
  entries,
  { features = ALL_FEATURES, answer = () => undefined, complaint } = {},
) => {
  const calls = [];
  const below = (root) =>
    Object.keys(entries).filter((name) => `${name.split(/[@#]/)[0]}/`.startsWith(`${root}/`));
  const missing = (name) => ({ exitCode: 1, stderr: `cannot open '${name}': dataset does not exist\n` });

  const respond = (program, args) => {
    const name = args.at(-1);
    if (program === 'zpool')
      return { stdout: features.map((each) => `${name}  feature@${each}  enabled  local\n`).join('') };
    if (name === '-?') return { stdout: OPENZFS_USAGE };
    if (args[0] !== 'get' && args[0] !== 'list') return {};
    if (!(name in entries)) return missing(name);
    if (args[0] === 'list') {
      const columns = args[args.indexOf('-o') + 1].split(',');
      const row = (each) =>
        columns.map((column) => ({ name: each, type: 'filesystem', ...entries[each] })[column] ?? '-');
      return {
        stdout: below(name)
          .filter((each) => !/[@#]/.test(each))
          .map((each) => `${row(each).join('\t')}\n`)
          .join(''),
      };
    }
    const lines = below(name).flatMap((each, index) =>
      args
        .at(-2)
        .split(',')
        .map((property) => {
          const value = { createtxg: index, creation: index, userrefs: 0, ...entries[each] }[property];
          return `${each}\t${property}\t${value !== undefined && property.includes(':') ? 'local' : '-'}\t${value ?? '-'}\n`;
        }),
    );
    return { stdout: lines.join('') };
  };

  return {
    calls,
    /** The commands of one kind, each as a line. */
    asked: (pattern) => calls.filter((call) => pattern.test(call)),
    async run(program, args) {
      calls.push(args.join(' '));
      return { stdout: '', stderr: '', exitCode: 0, ...(answer(args.join(' ')) ?? respond(program, args)) };
    },
    start(args) {
      calls.push(args.join(' '));
      const refusal = args[0] === 'receive' && complaint ? { exitCode: 1, stderr: complaint } : undefined;
      const { stdout = '', ...ending } = refusal ?? answer(args.join(' ')) ?? respond('zfs', args);
      return {
        input: new Writable({ write: (_chunk, _encoding, done) => done() }),
        output: Readable.from([Buffer.from(stdout)]),
        ending: async () => ({ stderr: '', exitCode: 0, ...ending }),
        kill() {},
      };
    },
  };
};
