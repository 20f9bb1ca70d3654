/** The argument of the restore program. */
export interface RestoreOrder {
  /** The top of the snapshot, and the way from there to the entry. */
  readonly root: string;
  readonly components: readonly string[];
  /** The path that the entry will have. */
  readonly destination: string;
  readonly overwrite: boolean;
  /** It goes back to its own place, so the snapshot knows the folders above it that are gone. */
  readonly makesFolders: boolean;
}
