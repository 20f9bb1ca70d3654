import { ZfsError, type ZfsHost } from './host.js';
import { checked } from './names.js';

/** What a `zfs` command can do, read from its own usage text rather than guessed from a version. */
export interface Abilities {
  /** `snapshot a@x b@x`, which is atomic. */
  readonly snapshotMany: boolean;
  /** `destroy a@x,y`. */
  readonly destroyMany: boolean;
  /** `send -nP`. */
  readonly estimate: boolean;
  /** `set a=1 b=2 tank`. */
  readonly setMany: boolean;
  readonly bookmarks: boolean;
  /** The letters of the options of `send` and `receive`. */
  readonly sendFlags: string;
  readonly receiveFlags: string;
}

export function parseAbilities(usage: string): Abilities {
  // A command's forms start with a tab; a form that is too long goes on after a tab and spaces.
  const forms = usage.replace(/\n\t +/g, ' ').split('\n');
  const formsOf = (command: string): string =>
    forms.filter((form) => new RegExp(`^\\t${command}[ |]`).test(form)).join('\n');
  const flagsOf = (command: string): string =>
    [...formsOf(command).matchAll(/[ []-([a-z]+)/gi)].map(([, letters]) => letters).join('');
  const sendFlags = flagsOf('send');
  return {
    snapshotMany: /> \.\.\.$/m.test(formsOf('snapshot')),
    destroyMany: formsOf('destroy').includes('[,...]'),
    estimate: sendFlags.includes('n') && sendFlags.includes('P'),
    setMany: formsOf('set').includes('value> ...'),
    bookmarks: formsOf('bookmark') !== '',
    sendFlags,
    receiveFlags: flagsOf('receive'),
  };
}

export async function readAbilities(host: ZfsHost): Promise<Abilities> {
  const { stdout, stderr } = await host.run('zfs', ['-?']);
  if (!stdout.includes('usage:')) throw new ZfsError(stderr);
  return parseAbilities(stdout);
}

export interface PoolFacts {
  /** Tells two pools of one name apart. */
  readonly guid: string;
  /** Those that are enabled. A new ZFS with an old pool still cannot use the others. */
  readonly features: ReadonlySet<string>;
}

export async function readPool(host: ZfsHost, pool: string): Promise<PoolFacts> {
  const { stdout, stderr, exitCode } = await host.run('zpool', ['get', 'all', checked(pool)]);
  if (exitCode !== 0) throw new ZfsError(stderr);
  const features = [...stdout.matchAll(/\sfeature@(\w+)\s+(?:enabled|active)\b/g)];
  return {
    guid: /\sguid\s+(\d+)\s/.exec(stdout)?.[1] ?? '0',
    features: new Set(features.map(([, name = '']) => name)),
  };
}
