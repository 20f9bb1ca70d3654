import type { HostState } from '../../platform/store/host-state.js';
import type { Store } from '../../platform/store/store.js';

const KEY = 'preserver.settings';

export const MAIL_LEVELS = ['ALL', 'WARN', 'ERROR'] as const;

export interface SettingValues {
  /** A pool with scheduled snapshots that is this full raises an alert. 0 is never. */
  readonly warnPercent: number;
  /** Empty for no mail. */
  readonly mailTo: string;
  readonly mailLevel: (typeof MAIL_LEVELS)[number];
  readonly recursive: boolean;
}

/** What lpreserver calls its settings. They belong to this host, and start out as lpreserver's do. */
export class PreserverSettings {
  readonly #store: Store;
  readonly #hostState: HostState;
  values: SettingValues = { warnPercent: 70, mailTo: '', mailLevel: 'WARN', recursive: true };

  constructor(store: Store, hostState: HostState) {
    this.#store = store;
    this.#hostState = hostState;
  }

  async load(): Promise<void> {
    this.values = { ...this.values, ...(await this.#hostState.recall<SettingValues>(KEY)) };
  }

  async save(changes: Partial<SettingValues>): Promise<void> {
    const given = Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined));
    await this.#store.write((tx) => this.#hostState.set(tx, KEY, { ...this.values, ...given }));
    this.values = { ...this.values, ...given };
  }

  isRecursive({ recursive }: { readonly recursive: boolean | null }): boolean {
    return recursive ?? this.values.recursive;
  }
}
