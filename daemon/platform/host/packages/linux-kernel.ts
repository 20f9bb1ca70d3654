const IMAGE_PREFIX = 'vmlinuz-';

/** Such as `amd64` or `cloud-arm64`. */
function flavorOf(release: string): string | undefined {
  return /-([a-z].*)$/.exec(release)?.[1];
}

/** Whether these files of /boot hold a later kernel of the running one's flavor. A container runs none of its own. */
export function hasNewerKernel(bootFiles: readonly string[], running: string): boolean {
  const releases = bootFiles
    .filter((name) => name.startsWith(IMAGE_PREFIX))
    .map((name) => name.slice(IMAGE_PREFIX.length));
  return (
    releases.includes(running) &&
    releases.some(
      (release) =>
        flavorOf(release) === flavorOf(running) &&
        release.localeCompare(running, 'en', { numeric: true }) > 0,
    )
  );
}
