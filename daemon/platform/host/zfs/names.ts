export const MAX_NAME_LENGTH = 255;

// ZFS's own alphabet. It has no `%`, `,` or `#`, which zfs reads as a range, a list and a bookmark.
const COMPONENT = /^[\w.: -]+$/;

/** The part after the `@`, or one part of a dataset's path. */
export function isComponent(name: string): boolean {
  return name.length <= MAX_NAME_LENGTH && COMPONENT.test(name) && name !== '.' && name !== '..';
}

/** A pool's name starts with a letter, so no dataset name can pass for an option or a path. */
export function isDatasetName(name: string): boolean {
  return name.length <= MAX_NAME_LENGTH && /^[a-z]/i.test(name) && name.split('/').every(isComponent);
}

export function isSnapshotName(name: string): boolean {
  const [dataset = '', label = '', ...rest] = name.split('@');
  return name.length <= MAX_NAME_LENGTH && rest.length === 0 && isDatasetName(dataset) && isComponent(label);
}

/** The last check before a name goes onto a command line, wherever it came from. */
export function checked(name: string): string {
  if (isDatasetName(name) || isSnapshotName(name)) return name;
  throw new Error(`${JSON.stringify(name.slice(0, MAX_NAME_LENGTH + 1))} is not a valid ZFS name`);
}

/** Without its `#`, a command that is meant for a bookmark would act on the dataset. */
export function checkedBookmark(name: string): string {
  if (name.includes('#') && isSnapshotName(name.replace('#', '@'))) return name;
  throw new Error(`${JSON.stringify(name.slice(0, MAX_NAME_LENGTH + 1))} is not a valid bookmark name`);
}

export function poolOf(dataset: string): string {
  return dataset.split('/', 1)[0] ?? dataset;
}

/** Empty for a pool's root. */
export function parentOf(dataset: string): string {
  return dataset.slice(0, Math.max(0, dataset.lastIndexOf('/')));
}

/** Whether `dataset` is `root` or lies below it. */
export function isWithin(dataset: string, root: string): boolean {
  return dataset === root || dataset.startsWith(`${root}/`);
}

/** `*` stands for any characters, also `/`, and `?` for one. No pattern takes longer than the two lengths' product. */
export function matchesPattern(name: string, pattern: string): boolean {
  let [at, position, star, retryAt] = [0, 0, -1, 0];
  while (at < name.length) {
    if (pattern[position] === '*') [star, retryAt] = [position++, at];
    else if (pattern[position] === '?' || pattern[position] === name[at])
      [at, position] = [at + 1, position + 1];
    else if (star >= 0) [at, position] = [++retryAt, star + 1];
    else return false;
  }
  return /^\**$/.test(pattern.slice(position));
}
