/** Calls `onHint` the moment that a file may have changed or appeared. Resolves to the function that stops it. */
export async function watchFile(
  path: string,
  onHint: () => void,
  onError: (error: unknown) => void,
): Promise<() => Promise<void>> {
  const { watch } = await import('chokidar');
  const watcher = watch(path, { atomic: false });
  // `change` is throttled, and comes after a stat. `raw` is the kernel's own word.
  watcher.on('raw', onHint).on('all', onHint).on('ready', onHint).on('error', onError);
  return () => watcher.close();
}
