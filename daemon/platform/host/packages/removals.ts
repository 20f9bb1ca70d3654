/** What a command may not take away. Packages go by their names. */
export interface RemovalRules {
  /** Those that the daemon runs on. */
  readonly needed: readonly string[];
  /** If given, nothing but these may go. */
  readonly only?: readonly string[];
}

const MAX_NAMED = 20;

function nameSome(names: readonly string[]): string {
  const more = names.length - MAX_NAMED;
  return names.slice(0, MAX_NAMED).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

/** Why these removals must not happen, if so. */
export function findObjection(
  removed: readonly string[],
  { needed, only }: RemovalRules,
): string | undefined {
  const dependents = removed.filter((name) => only?.includes(name) === false);
  if (dependents.length > 0)
    return `This would also remove ${nameSome(dependents)}. Name them too, or give recursive: "true"`;
  const lost = removed.filter((name) => needed.includes(name));
  if (lost.length === 0) return undefined;
  return `This would remove ${nameSome(lost)}, which Deckhand runs on. To go on anyway, give force: "true"`;
}
