import type { CheckOutputs, Findings } from './findings.js';
import type { PackageChange } from './plans.js';

/** A program and its arguments. */
export type Command = readonly string[];

/** The repository that stands for what is installed. */
export const INSTALLED = 'local';

export interface PackageSummary {
  /** What names the package in a command: `www/nginx` for pkg, `nginx` for apt. */
  readonly origin: string;
  readonly name: string;
  readonly comment: string;
}

/** The fields are named as in pkg's database, and numbers are text. */
export type PackageInfo = PackageSummary & Record<string, string | string[] | Record<string, string>>;

export interface Selection {
  readonly repo: string;
  /** With none, every package of the category or of the repository. */
  readonly origins: readonly string[];
  readonly category?: string;
}

/** Reads what is installed and what is on offer. It changes nothing and fetches nothing. */
export interface Catalog {
  describe(selection: Selection): Promise<PackageInfo[]>;
  /** As `describe`, with dependencies and the like. */
  describeInFull(selection: Selection, withFiles: boolean): Promise<PackageInfo[]>;
  /** At least the packages that have all of the words in their name or comment. */
  summarize(selection: Selection, words: readonly string[]): Promise<PackageSummary[]>;
  /** Those that packages can be installed from. */
  repositories(): Promise<string[]>;
  /** Those that have a package, in no order and with repeats. */
  categories(repo: string): Promise<string[]>;
  /** As `describe` for packages on offer, with their `pkgsize`. */
  describeDownloads(repo: string, names: readonly string[]): Promise<PackageInfo[]>;
}

/** Runs a command that may take long, and rejects if it fails. */
export type Prepare = (command: Command) => Promise<void>;

export type UpdateScope = 'packages' | 'base' | 'all';

/** The commands of one package manager. They run as jobs. */
export interface PackageManager {
  readonly program: string;
  readonly environment: Readonly<Record<string, string>>;
  readonly catalog: Catalog;
  /** Matches no option, pattern, file or URL. */
  readonly originPattern: RegExp;
  install(origins: readonly string[], repo?: string): Command;
  remove(origins: readonly string[], withDependents: boolean): Command;
  /** Whether `remove` takes the dependents along even when told not to. */
  readonly alwaysRemovesDependents: boolean;
  lock(origins: readonly string[]): Command;
  unlock(origins: readonly string[]): Command;
  refresh(force: boolean): Command;
  readonly planUpgrade: Command;
  readonly upgrade: Command;
  readonly autoremove: Command;
  readonly audit: Command;
  /** Finds out what `update` would install. The last command is `planUpgrade`. */
  checkForUpdates(): Promise<Command[]>;
  readCheck(outputs: CheckOutputs): Findings;
  /** None where this system has no such scope. If it has packages, the last command is `upgrade`. */
  update(scope: UpdateScope): Promise<Command[]>;
  needsReboot(): Promise<boolean>;
  /** The root, and then the other folders that an update changes. */
  systemFolders(): Promise<string[]>;
  /** What `install` would do, as far as that is known without fetching anything. */
  planInstall(origins: readonly string[], repo?: string): Promise<PackageChange[]>;
  /** The names of the installed packages that have any of these files. */
  findOwners(paths: readonly string[]): Promise<string[]>;
  /** The names of the packages that a command would remove. Without `prepare` it fetches nothing, and may miss some. */
  planRemovals(command: Command, prepare?: Prepare): Promise<string[]>;
}
