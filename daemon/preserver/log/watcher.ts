import { basename } from 'node:path';

/** Calls `onHint` the moment that a file may have changed. Resolves to the function that stops it. */
export async function watchFile(
  path: string,
  onHint: () => void,
  onError: (error: unknown) => void,
): Promise<() => Promise<void>> {
  const { watch } = await import('chokidar');
  const name = basename(path);
  const watcher = watch(path, { atomic: false });
  // `change` is throttled to one in 50 ms, and comes after a stat. `raw` is the kernel's own word.
  watcher.on('raw', (_event, changed) => {
    if (!changed || basename(changed) === name) onHint();
  });
  watcher.on('all', onHint).on('error', onError);
  return () => watcher.close();
}
