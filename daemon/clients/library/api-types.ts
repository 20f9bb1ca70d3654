// Written by the build from the schemas in daemon/servers/api/routes/. Do not edit.

export interface ActivityEntry {
  /** Also serves as `before` */
  readonly id: string;
  /** UNIX time in seconds */
  readonly time: number;
  readonly kind: "change" | "login" | "alert" | "job" | "snapshot";
  readonly machine_id: number | null;
  readonly username: string | null;
  /** A refusal, a failure, or an alert of WARNING or above */
  readonly is_problem: boolean;
  readonly text: string;
  readonly detail: string;
  /** The address and key of a change or a login */
  readonly origin: string | null;
  readonly job_id: number | null;
}

export interface AlertSilence {
  readonly id: number;
  /** A key or a kind of alert, with * for any text; null for every key */
  readonly key_pattern: string | null;
  /** Only alerts about this machine; null for all */
  readonly machine_id: number | null;
  readonly comment: string;
  readonly created_by: string;
  /** UNIX time in seconds */
  readonly created_at: number;
  /** UNIX time in seconds */
  readonly ends_at: number;
}

export interface ApiKey {
  readonly id: number;
  readonly user_id: number;
  readonly name: string;
  /** UNIX time in seconds */
  readonly created_at: number;
  readonly expires_at: number | null;
  /** By a request, or by a socket or token opened with it */
  readonly last_used_at: number | null;
}

export interface AuditEntry {
  readonly id: number;
  /** UNIX time in seconds */
  readonly time: number;
  readonly machine_id: number;
  readonly host: string;
  readonly kind: "change" | "login";
  readonly username: string | null;
  /** What the user logged in with, such as key:7 or password:wendy */
  readonly key: string | null;
  readonly address: string;
  /** The route, or the class and its action */
  readonly action: string;
  readonly summary: string;
  readonly object: string | null;
  readonly outcome: "succeeded" | "refused" | "failed";
  readonly reason: string | null;
  readonly old: Readonly<Record<string, unknown>> | null;
  readonly new: Readonly<Record<string, unknown>> | null;
}

export interface Backup {
  readonly name: string;
  readonly path: string;
  readonly reason: "scheduled" | "manual" | "migration" | "stop";
  readonly created_at: number;
  readonly size: number;
}

export interface BackupList {
  readonly folder: string;
  readonly frequency: string;
  readonly next_run: number | null;
  readonly last_success: number | null;
  readonly last_error: string | null;
  readonly overdue: boolean;
  readonly backups: ReadonlyArray<Backup>;
}

export interface BootEnvironment {
  readonly name: string;
  readonly running: boolean;
  /** The host boots from it, unless another is `active_once` */
  readonly active: boolean;
  /** The next boot alone is from it */
  readonly active_once: boolean;
  readonly mountpoint: string | null;
  /** As bectl rounds it, such as 1.52G */
  readonly space: string;
  readonly created_at: number | null;
}

export interface Check {
  readonly id: number;
  readonly machine_id: number;
  readonly name: string;
  readonly period: number | null;
  readonly frequency: string | null;
  readonly grace: number;
  readonly enabled: boolean;
  /** Only admins get it. Neither the event bus nor another host's list has it */
  readonly ping_url: string | null;
  readonly state: "new" | "up" | "late" | "failed" | "paused";
  readonly late_at: number | null;
  /** Of a /start that has not reported its end */
  readonly started_at: number | null;
  readonly last_ping: number | null;
  readonly last_success: number | null;
  readonly last_duration: number | null;
  readonly last_exit_code: number | null;
  /** The end of the last ping's body */
  readonly last_output: string;
}

export interface CopyPrunePreview {
  /** How many the copy has now */
  readonly snapshot_count: number;
  /** How many of them match an adopted pattern */
  readonly adopted_count: number;
  readonly destroy_count: number;
  /** The first thousand */
  readonly destroy: ReadonlyArray<{
    readonly name: string;
    /** UNIX time in seconds */
    readonly created: number;
  }>;
  /** For adopting these patterns */
  readonly confirm: string;
}

export interface CrontabImport {
  readonly dry_run: boolean;
  readonly format: "user" | "system";
  readonly schedules: ReadonlyArray<{
    readonly line: number;
    readonly id: number | null;
    readonly name: string;
    readonly frequency: string;
    readonly user: string | null;
    readonly command: string;
    /** An earlier import has made it */
    readonly exists: boolean;
  }>;
  /** The lines that are left out */
  readonly problems: ReadonlyArray<{
    readonly line: number | null;
    readonly message: string;
  }>;
  /** What will differ from cron */
  readonly notes: ReadonlyArray<{
    readonly line: number | null;
    readonly message: string;
  }>;
}

export interface Dataset {
  readonly name: string;
  readonly type: "filesystem" | "volume";
  readonly mountpoint: string | null;
  readonly used_bytes: number;
  readonly available_bytes: number;
  readonly used_by_snapshots_bytes: number;
  /** Whether replication made it */
  readonly is_copy: boolean;
  /** The schedules that take its snapshots by the clock */
  readonly schedule_ids: ReadonlyArray<number>;
  readonly copies: ReadonlyArray<{
    readonly task_id: number;
    readonly target: string;
    readonly snapshot_at: number | null;
  }>;
}

export interface Disk {
  /** The same under any device name */
  readonly id: string;
  readonly model: string;
  readonly serial: string;
  readonly slot: string;
  readonly path: string;
  readonly size_bytes: number;
  /** Null while the host sees it */
  readonly missing_since: number | null;
  readonly wwn: string;
  readonly stable_path: string;
  readonly smart_error: string;
  readonly self_test_error: string;
  readonly pools: ReadonlyArray<{
    readonly pool: string;
    readonly device: string;
    readonly role: string;
    readonly state: string;
    readonly size_bytes: number;
  }>;
  readonly health: "healthy" | "warning" | "failing" | "unknown";
  readonly findings: ReadonlyArray<string>;
  /** In °C. Null while it sleeps or cannot be read */
  readonly temperature: number | null;
  /** The last report, which may be old */
  readonly smart: SmartReport | null;
  readonly smart_read_at: number | null;
  readonly smart_state: "unread" | "read" | "asleep" | "failed" | "hung";
  readonly queued_self_test: "short" | "long" | null;
}

export interface DiskHistory {
  readonly step_seconds: number;
  readonly points: ReadonlyArray<{
    /** UNIX time in seconds */
    readonly time: number;
    /** In °C */
    readonly temperature: number | null;
    /** Sectors that were swapped for spare ones */
    readonly reallocated: number | null;
    /** Sectors that cannot be read just now */
    readonly pending: number | null;
    /** Reads and writes that the disk could not correct */
    readonly media_errors: number | null;
    /** How much of an SSD's rated endurance is used */
    readonly wear_percent: number | null;
  }>;
}

export interface DiskIdentity {
  /** The same under any device name */
  readonly id: string;
  readonly model: string;
  readonly serial: string;
  readonly slot: string;
  readonly path: string;
  readonly size_bytes: number;
  /** Null while the host sees it */
  readonly missing_since: number | null;
}

export interface FileSystem {
  readonly mount: string;
  readonly device: string;
  readonly type: string;
  readonly size_bytes: number;
  readonly used_bytes: number;
  readonly available_bytes: number;
  readonly used_percent: number;
}

export interface FileVersion {
  readonly type: "file" | "folder" | "link" | "other";
  readonly size_bytes: number;
  /** UNIX time in seconds */
  readonly modified: number;
  /** Equal for the same version, also on another page */
  readonly version: string;
  /** The newest snapshot that has it */
  readonly snapshot: string;
  /** UNIX time in seconds */
  readonly created: number;
  readonly snapshot_count: number;
  readonly is_current: boolean;
}

export interface FolderEntry {
  readonly name: string;
  readonly type: "file" | "folder" | "link" | "other";
  readonly size_bytes: number;
  /** UNIX time in seconds */
  readonly modified: number;
  /** What has become of it since */
  readonly change: "same" | "changed" | "deleted" | "added" | "unknown";
}

export interface ImportReport {
  readonly not_matched: ReadonlyArray<{
    readonly row: number;
    readonly values: {
      readonly name: string;
      readonly part_number: string;
      readonly quantity: number | null;
    };
    readonly code: "unknown" | "ambiguous" | "conflict" | "unnamed" | "blank_quantity";
    readonly reason: string;
  }>;
  /** Only in a dry run */
  readonly changes?: ReadonlyArray<{
    readonly row: number;
    readonly item_id: number | null;
    readonly name: string;
    readonly part_number: string;
    readonly from: number | null;
    readonly to: number;
  }>;
  /** How the file was understood. Every reply has it */
  readonly read_as?: {
    readonly format: "csv" | "xlsx";
    readonly encoding?: string;
    readonly separator?: string;
    readonly sheet?: string;
    readonly header_row: number;
    /** The column used for each field */
    readonly columns: Readonly<Record<string, string>>;
    readonly ignored_columns: ReadonlyArray<string>;
    /** Every column, in the form that the parameters take */
    readonly headers: ReadonlyArray<string>;
    readonly sheets?: ReadonlyArray<string>;
  };
}

export interface InventoryChange {
  readonly id: number;
  /** UNIX time in seconds */
  readonly changed_at: number;
  readonly username: string;
  readonly cause: "adjust" | "edit" | "import" | "delete";
  readonly note: string;
  readonly point_id: number;
  readonly point_name: string;
  readonly item_id: number;
  readonly item_name: string;
  readonly old_quantity: number | null;
  readonly new_quantity: number | null;
}

export interface InventoryItem {
  readonly name: string;
  readonly part_number: string;
  readonly brand: string;
  /** The alert for a failed disk lists the items of the type `disk` */
  readonly type: string;
  readonly notes: string;
  readonly price: number | null;
  /** An alert is raised while all points together hold less */
  readonly min_on_hand_qty: number;
  readonly id: number;
}

export interface InventoryPoint {
  readonly name: string;
  /** Item id to quantity. PATCH replaces the whole map */
  readonly items: Readonly<Record<string, number>>;
  readonly id: number;
}

export interface Job {
  readonly id: number;
  readonly machine_id: number;
  readonly process_id: string;
  readonly commands: ReadonlyArray<string>;
  /** Who asked for it */
  readonly username: string;
  readonly kind: string | null;
  readonly metadata: Readonly<Record<string, unknown>>;
  readonly user: string | null;
  readonly cwd: string | null;
  readonly env_names: ReadonlyArray<string>;
  readonly has_stdin: boolean;
  readonly timeout: number | null;
  readonly nice: number | null;
  readonly queue: string | null;
  readonly retries: number;
  readonly retry_delay: number;
  readonly state: "pending" | "running" | "finished";
  readonly outcome: "succeeded" | "failed" | "killed" | "interrupted" | "timed_out" | null;
  readonly exit_code: number | null;
  readonly return_codes: ReadonlyArray<number>;
  readonly retries_used: number;
  readonly killed_by: string | null;
  /** It was killed or timed out, and the host cannot track all of its children */
  readonly processes_may_remain: boolean;
  readonly log_size: number;
  readonly log_pruned: boolean;
  /** UNIX time in seconds */
  readonly created_at: number;
  readonly started_at: number | null;
  readonly finished_at: number | null;
}

export interface JobSchedule {
  readonly id: number;
  readonly machine_id: number;
  readonly name: string;
  readonly commands: ReadonlyArray<string>;
  readonly frequency: string;
  readonly enabled: boolean;
  readonly overlap: "skip" | "queue";
  readonly missed: "run_once" | "skip";
  readonly user: string | null;
  readonly cwd: string | null;
  readonly env_names: ReadonlyArray<string>;
  readonly has_stdin: boolean;
  readonly timeout: number | null;
  readonly nice: number | null;
  readonly queue: string | null;
  readonly retries: number;
  readonly retry_delay: number;
  readonly state: "idle" | "running" | "paused";
  readonly next_run: number | null;
  /** The latest job that has finished */
  readonly last_job_id: number | null;
  readonly last_run: number | null;
  readonly last_outcome: "succeeded" | "failed" | "killed" | "interrupted" | "timed_out" | null;
  readonly last_exit_code: number | null;
  readonly last_duration: number | null;
  readonly last_success: number | null;
  /** A due time of the latest that were skipped */
  readonly last_skipped: number | null;
  /** Why the latest run could not start a job */
  readonly last_error: string | null;
  /** Since the last success */
  readonly failures: number;
}

export interface JoinPlan {
  /** How many the fleet has already */
  readonly hosts: number;
  readonly tables: ReadonlyArray<{
    readonly table: string;
    readonly rows: number;
    readonly left_because: string | null;
  }>;
  readonly clashes: ReadonlyArray<{
    readonly kind: "users" | "channels" | "options" | "inventory" | "alerts";
    readonly text: string;
    readonly state: "open" | "merged" | "unclear";
  }>;
  /** The list stops at 1000 */
  readonly clash_count: number;
  readonly can_join: boolean;
  readonly notes: ReadonlyArray<string>;
}

export interface JoinStatus {
  readonly id: string | null;
  readonly state: "none" | "joining" | "joined" | "failed";
  readonly database: string | null;
  readonly error: string | null;
  /** By table, what was added to this host's ids */
  readonly id_offsets: Readonly<Record<string, number>>;
}

export interface Machine {
  readonly id: number;
  readonly name: string;
  readonly description: string;
  readonly archived: boolean;
  /** Whether its daemon is heard from; null without a daemon */
  readonly online: boolean | null;
  readonly silent_since: number | null;
}

export interface MachineHistory {
  readonly step_seconds: number;
  readonly points: ReadonlyArray<{
    /** UNIX time in seconds */
    readonly time: number;
    readonly load: number;
    readonly cpu_percent: number;
    readonly memory_percent: number;
    /** Percent in use, by pool name */
    readonly pools: Readonly<Record<string, number>>;
  }>;
}

export interface MachineState {
  /** The machine's id */
  readonly id: number;
  /** UNIX time in seconds */
  readonly read_at: number;
  readonly hostname: string;
  readonly file_systems_error: string;
  readonly priority: number;
  readonly zfs: "absent" | "answering" | "unresponsive";
  readonly zfs_error: string;
  readonly pools: ReadonlyArray<Pool>;
  readonly missing_pools: ReadonlyArray<MissingPool>;
  readonly file_systems: ReadonlyArray<FileSystem>;
  readonly load: ReadonlyArray<number>;
  readonly cpu_count: number;
  readonly cpu_percent: number;
  readonly memory: {
    readonly total_bytes: number;
    readonly used_bytes: number;
    readonly swap_total_bytes: number;
    readonly swap_used_bytes: number;
  };
  readonly uptime_seconds: number;
}

export interface MissingPool {
  readonly name: string;
  readonly last_health: string;
  readonly removable: boolean;
  /** UNIX time in seconds */
  readonly missing_since: number;
}

export interface NetworkInterface {
  readonly name: string;
  readonly description: string;
  readonly mac: string;
  readonly mtu: number;
  readonly is_up: boolean;
  readonly has_carrier: boolean | null;
  readonly wireless: {
    readonly ssid: string;
    readonly bssid: string;
    readonly channel: string;
    readonly country: string;
  } | null;
  readonly addresses: ReadonlyArray<{
    readonly family: "ipv4" | "ipv6";
    readonly address: string;
    readonly prefix: number;
  }>;
  /** Of the default routes through it */
  readonly gateways: ReadonlyArray<string>;
  /** From rc.conf on FreeBSD, and from the addresses on Linux */
  readonly settings: {
    readonly dhcp: boolean;
    readonly parent: string;
    readonly ipv4: string;
    readonly netmask: string;
    readonly ipv6: string;
    readonly gateway: string;
    readonly wpa: boolean;
  };
}

export interface NotificationChannel {
  readonly id: number;
  readonly name: string;
  readonly kind: "webhook" | "slack" | "ntfy" | "smtp";
  /** The least severe built-in alert that it gets; null for none */
  readonly min_severity: "INFO" | "REPORT" | "WARNING" | "PROBLEM" | null;
  /** How often it is reminded of an open PROBLEM; null for never */
  readonly remind_seconds: number | null;
  /** Shown only to admins, and never on the event bus */
  readonly url?: string;
}

export interface Option {
  readonly key: string;
  readonly value: string | number | boolean;
  readonly kind: "str" | "int" | "float" | "bool" | "password";
}

export interface PastAlert {
  /** Of this entry; they rise as alerts end */
  readonly id: number;
  readonly alert_id: number;
  readonly key: string;
  readonly machine_id: number | null;
  /** The highest that it had */
  readonly severity: "INFO" | "REPORT" | "WARNING" | "PROBLEM";
  readonly message: string;
  /** Sanitized HTML */
  readonly details: string;
  readonly times_seen: number;
  /** UNIX time in seconds */
  readonly raised_at: number;
  /** When it left the list */
  readonly ended_at: number;
  readonly outcome: "cleared" | "dismissed" | "expired" | "forgotten" | "replaced";
  /** When its cause was seen to be gone, which may be after a dismissal */
  readonly cleared_at: number | null;
  /** What was true then */
  readonly recovery: string | null;
}

export interface PciDevice {
  readonly name: string;
  readonly address: string;
  readonly class: string;
  readonly subclass: string;
  readonly vendor: string;
  readonly device: string;
}

export interface PersistentAlert {
  /** Button labels, each with a __server_action, a _client_action or a URL */
  readonly actions: Readonly<Record<string, string>>;
  readonly data: Readonly<Record<string, unknown>>;
  /** Sanitized HTML */
  readonly details: string;
  readonly id: number;
  readonly key: string;
  /** UNIX time in seconds */
  readonly last_seen: number;
  readonly machine_id: number | null;
  readonly message: string;
  readonly severity: "INFO" | "REPORT" | "WARNING" | "PROBLEM";
  readonly times_seen: number;
  /** UNIX time in seconds */
  readonly timestamp: number;
  /** Seconds after the timestamp at which it expires */
  readonly ttl: number | null;
}

export interface Pool {
  readonly name: string;
  readonly health: string;
  readonly explanation: string;
  readonly advice: string;
  readonly priority: number;
  /** Its absence raises no alert */
  readonly removable: boolean;
  readonly read_only: boolean;
  readonly bootable: boolean;
  readonly size_bytes: number | null;
  readonly allocated_bytes: number | null;
  readonly free_bytes: number | null;
  /** As zpool list shows it */
  readonly capacity_percent: number | null;
  /** What can still be written */
  readonly available_bytes: number | null;
  /** Judged by what can still be written */
  readonly used_percent: number | null;
  readonly quotas: ReadonlyArray<{
    readonly dataset: string;
    readonly property: "quota" | "refquota";
    readonly limit_bytes: number;
    readonly used_percent: number;
  }>;
  readonly data_errors: number;
  readonly columns: {
    readonly size: string;
    readonly alloc: string;
    readonly free: string;
    readonly frag: string;
    readonly expandsz: string;
    readonly dedup: string;
    readonly altroot: string;
    readonly capacity: string;
    readonly health: string;
  };
  /** The one that is under way, or else the last to end */
  readonly scan: PoolScan | null;
  readonly scans: ReadonlyArray<PoolScan>;
  /** The last whole scrub that was seen */
  readonly last_scrub: {
    /** UNIX time in seconds */
    readonly ended_at: number;
    readonly repaired_bytes: number;
    readonly errors: number;
    readonly text: string;
  } | null;
  readonly unscrubbed_since: number | null;
  readonly last_resilver: {
    /** UNIX time in seconds */
    readonly noticed_at: number;
    readonly ended_at: number | null;
    readonly requested: boolean | null;
  } | null;
  readonly devices: ReadonlyArray<PoolDevice>;
  /** False when zpool status left the pool out */
  readonly has_status: boolean;
  /** Why its space and properties could not be read, else empty */
  readonly details_error: string;
}

export interface PoolDevice {
  readonly name: string;
  readonly role: string;
  readonly state: string;
  readonly note: string;
  readonly depth: number;
  readonly leaf: boolean;
  readonly read_errors: number;
  readonly write_errors: number;
  readonly checksum_errors: number;
}

export interface PoolList {
  readonly zfs: "absent" | "answering" | "unresponsive";
  readonly zfs_error: string;
  readonly pools: ReadonlyArray<Pool>;
  readonly missing_pools: ReadonlyArray<MissingPool>;
}

export interface PoolRepair {
  readonly devices: ReadonlyArray<{
    readonly name: string;
    readonly disk: DiskIdentity | null;
    /** Why each action would be refused, or null */
    readonly obstacles: {
      readonly replace: string | null;
      readonly online: string | null;
      readonly offline: string | null;
      readonly detach: string | null;
    };
  }>;
  /** The newest first */
  readonly replacements: ReadonlyArray<Replacement>;
}

export interface PoolScan {
  readonly kind: "scrub" | "error_scrub" | "resilver";
  readonly state: "running" | "paused" | "finished" | "canceled";
  readonly percent_done: number | null;
  readonly seconds_left: number | null;
  readonly started_at: number | null;
  readonly paused_at: number | null;
  readonly ended_at: number | null;
  readonly repaired_bytes: number;
  readonly errors: number;
  readonly text: string;
}

export interface PowerState {
  readonly hostname: string;
  readonly obstacle: string | null;
  readonly running: ReadonlyArray<RunningWork>;
}

export interface PrunePlan {
  readonly keep: ReadonlyArray<PruneVerdict>;
  readonly destroy: ReadonlyArray<PruneVerdict>;
  readonly keep_count: number;
  readonly destroy_count: number;
  /** Counts in the snapshot that the run takes first */
  readonly next_run_destroys: number;
}

export interface PruneVerdict {
  readonly name: string;
  /** UNIX time in seconds */
  readonly created: number;
  readonly kept_by: ReadonlyArray<string>;
}

export interface ReplaceOptions {
  readonly device: string;
  readonly disk: DiskIdentity | null;
  readonly needed_bytes: number | null;
  /** In stock. Null while the database is down */
  readonly spares: ReadonlyArray<{
    readonly item: string;
    readonly point: string;
    readonly item_id: number;
    readonly point_id: number;
    readonly quantity: number;
    readonly size_bytes: number | null;
    readonly large_enough: boolean | null;
  }> | null;
  readonly unused: ReadonlyArray<{
    readonly path: string;
    readonly disk_id: string;
    readonly model: string;
    readonly serial: string;
    readonly contents: string;
    readonly kind: "disk" | "partition" | "hot_spare";
    readonly size_bytes: number;
    readonly large_enough: boolean;
  }>;
  readonly boot_steps: ReadonlyArray<string>;
}

export interface Replacement {
  readonly id: string;
  readonly pool: string;
  readonly old_device: string;
  readonly old_serial: string;
  readonly new_device: string;
  readonly new_serial: string;
  readonly username: string;
  readonly state: "starting" | "resilvering" | "finished" | "failed";
  /** UNIX time in seconds */
  readonly started_at: number;
  readonly ended_at: number | null;
  readonly item_id: number | null;
  readonly point_id: number | null;
  /** pending waits for the database */
  readonly stock: "untouched" | "pending" | "taken" | "none_left";
  /** What the new disk of a boot pool still needs */
  readonly boot_steps: ReadonlyArray<string>;
}

export interface ReplicationTask {
  readonly dataset: string;
  /** Null follows the Life Preserver setting */
  readonly recursive: boolean | null;
  readonly exclude: ReadonlyArray<string>;
  /** As for a schedule, or sync to follow each snapshot */
  readonly frequency: string;
  readonly enabled: boolean;
  /** With pull, the dataset is on the host and the target is here */
  readonly direction: "push" | "pull";
  readonly target: string;
  /** Puts the copy at <target>/<host name>/<dataset> */
  readonly nested: boolean;
  /** The other end. Null for a pool of this host */
  readonly host: string | null;
  readonly port: number | null;
  readonly user: string | null;
  /** Of the pinned host key */
  readonly fingerprint: string | null;
  /** A host through which ssh reaches the other end */
  readonly jump_host: string | null;
  readonly jump_port: number | null;
  readonly jump_user: string | null;
  readonly jump_fingerprint: string | null;
  readonly target_retention: "all" | "source" | {
    readonly last?: number;
    readonly hourly?: number;
    readonly daily?: number;
    readonly weekly?: number;
    readonly monthly?: number;
    readonly yearly?: number;
  };
  /** Bytes a second */
  readonly bandwidth_limit: number | null;
  readonly send_decrypted: boolean;
  /** Datasets sent side by side */
  readonly parallel: number;
  /** The disk or host may be away without that being a failure */
  readonly removable: boolean;
  /** Seconds that a snapshot may wait before an alert. Null follows the frequency, and 0 is no limit */
  readonly max_lag: number | null;
  /** Seconds that the copy's newest snapshot may be old before an alert */
  readonly max_age: number | null;
  /** When the copy is verified */
  readonly verify_frequency: string | null;
  readonly id: number;
  readonly machine_id: number;
  readonly state: "idle" | "running" | "stopped";
  readonly next_run: number | null;
  readonly last_run: number | null;
  readonly last_success: number | null;
  readonly last_error: string | null;
  readonly failures: number;
  readonly obstacle: {
    readonly reason: "conflict" | "host_key" | "encryption";
    readonly conflicts?: ReadonlyArray<{
      readonly dataset: string;
      readonly reason: "diverged" | "unrelated";
      readonly snapshots: ReadonlyArray<string>;
      readonly snapshot_count: number;
      readonly newest_guid: string | null;
    }>;
  } | null;
  readonly last_snapshot: string | null;
  readonly last_snapshot_at: number | null;
  /** UNIX time in seconds */
  readonly scheduled_since: number;
  /** The dataset on the target that is the copy */
  readonly copy: string;
  /** Patterns for other tools' snapshots that the retention prunes too */
  readonly adopted: ReadonlyArray<string>;
  /** The name of its dispatcher jobs */
  readonly process_id: string;
  readonly progress: {
    readonly snapshot: string;
    readonly sent_bytes: number;
    readonly total_bytes: number;
    readonly percent: number;
  } | null;
  /** Since when the source has had a snapshot that the copy lacks */
  readonly behind_since: number | null;
  /** Since when a removable disk or host has been away */
  readonly away_since: number | null;
  /** The pools for which the source keeps a base */
  readonly target_pools: ReadonlyArray<{
    readonly guid: string;
    readonly hold: string;
    /** UNIX time in seconds */
    readonly last_seen: number;
  }>;
  readonly target_space: {
    readonly used_percent: number;
    readonly available_bytes: number;
  } | null;
  readonly verification: {
    readonly state: "idle" | "running" | "stopped";
    readonly next_run: number | null;
    readonly last_run: number | null;
    readonly last_success: number | null;
    readonly last_error: string | null;
    /** UNIX time in seconds */
    readonly scheduled_since: number;
    readonly last_result: string | null;
  } | null;
}

export interface RunningWork {
  readonly job_id: number;
  readonly name: string;
  readonly is_transfer: boolean;
  /** What a transfer copies, or a job's first command */
  readonly description: string;
  readonly username: string;
  /** UNIX time in seconds */
  readonly started_at: number;
}

export interface SanoidImport {
  readonly schedules: ReadonlyArray<{
    readonly dataset: string;
    /** Null follows the Life Preserver setting */
    readonly recursive: boolean | null;
    readonly exclude: ReadonlyArray<string>;
    /** A word such as hourly or daily@18, a cron expression, or manual */
    readonly frequency: string;
    readonly enabled: boolean;
    readonly retention: {
      readonly last?: number;
      readonly hourly?: number;
      readonly daily?: number;
      readonly weekly?: number;
      readonly monthly?: number;
      readonly yearly?: number;
    };
    /** Runs as a job before each snapshot */
    readonly before_command: string | null;
    /** Runs after it, whatever became of the first command and the snapshot */
    readonly after_command: string | null;
    /** Seconds, for each command */
    readonly command_timeout: number;
    readonly snapshot_if_before_fails: boolean;
    /** Takes no snapshot when nothing was written since the last */
    readonly skip_unchanged: boolean;
  }>;
  /** What is not carried over */
  readonly notes: ReadonlyArray<{
    readonly line: number;
    readonly reason: string;
  }>;
}

export interface ScrubSchedule {
  readonly pool: string;
  /** A word such as hourly or daily@18, a cron expression, or manual */
  readonly frequency: string;
  readonly enabled: boolean;
  readonly id: number;
  readonly machine_id: number;
  readonly state: "idle" | "running" | "stopped";
  readonly next_run: number | null;
  readonly last_run: number | null;
  readonly last_success: number | null;
  readonly last_error: string | null;
  readonly failures: number;
  readonly obstacle: {
    readonly reason: "conflict" | "host_key" | "encryption";
    readonly conflicts?: ReadonlyArray<{
      readonly dataset: string;
      readonly reason: "diverged" | "unrelated";
      readonly snapshots: ReadonlyArray<string>;
      readonly snapshot_count: number;
      readonly newest_guid: string | null;
    }>;
  } | null;
  readonly last_snapshot: string | null;
  readonly last_snapshot_at: number | null;
  /** UNIX time in seconds */
  readonly scheduled_since: number;
}

export interface SelfTestSchedule {
  readonly kind: "short" | "long";
  /** manual for none */
  readonly frequency: string;
  readonly next_run: number | null;
  readonly last_run: number | null;
}

export interface Service {
  readonly name: string;
  readonly description: string;
  readonly state: "running" | "starting" | "stopping" | "stopped" | "failed" | "one_shot" | "unknown";
  /** The service manager's own words about the state */
  readonly detail: string;
  readonly startup: "enabled" | "disabled" | "static" | "masked";
  /** Its rc.d script or unit file */
  readonly path: string;
  /** The variable of rc.conf that enables it; empty under systemd */
  readonly variable: string;
  readonly pids: ReadonlyArray<number>;
}

export interface ServiceLogs {
  readonly logs: ReadonlyArray<{
    readonly source: string;
    readonly lines: ReadonlyArray<string>;
  }>;
}

export interface SmartReport {
  readonly protocol: string;
  readonly model: string;
  readonly serial: string;
  /** In °C */
  readonly temperature: number | null;
  /** Sectors that were swapped for spare ones */
  readonly reallocated: number | null;
  /** Sectors that cannot be read just now */
  readonly pending: number | null;
  /** Reads and writes that the disk could not correct */
  readonly media_errors: number | null;
  /** How much of an SSD's rated endurance is used */
  readonly wear_percent: number | null;
  readonly size_bytes: number | null;
  readonly rotating: boolean | null;
  /** The disk's own verdict */
  readonly passed: boolean | null;
  readonly failures: ReadonlyArray<string>;
  readonly temperature_limit: number | null;
  readonly power_on_hours: number | null;
  /** How far the running self-test is */
  readonly self_test_percent: number | null;
  readonly self_tests: ReadonlyArray<{
    readonly kind: "short" | "long" | "other";
    readonly outcome: "passed" | "failed" | "aborted";
    readonly text: string;
    /** Power-on hours at the time */
    readonly hours: number | null;
  }>;
}

export interface Snapshot {
  readonly name: string;
  readonly dataset: string;
  /** The part of the name after the @ */
  readonly snapshot: string;
  readonly guid: string;
  /** UNIX time in seconds */
  readonly created: number;
  readonly used_bytes: number;
  readonly referenced_bytes: number;
  readonly comment: string;
  readonly held: boolean;
  /** The schedule that made it and will prune it */
  readonly schedule_id: number | null;
}

export interface SnapshotAdoption {
  readonly keep: ReadonlyArray<PruneVerdict>;
  readonly destroy: ReadonlyArray<PruneVerdict>;
  readonly keep_count: number;
  readonly destroy_count: number;
  /** Counts in the snapshot that the run takes first */
  readonly next_run_destroys: number;
  readonly matched: number;
  readonly confirm: string;
  readonly adopted: boolean;
}

export interface SnapshotSchedule {
  readonly dataset: string;
  /** Null follows the Life Preserver setting */
  readonly recursive: boolean | null;
  readonly exclude: ReadonlyArray<string>;
  /** A word such as hourly or daily@18, a cron expression, or manual */
  readonly frequency: string;
  readonly enabled: boolean;
  readonly retention: {
    readonly last?: number;
    readonly hourly?: number;
    readonly daily?: number;
    readonly weekly?: number;
    readonly monthly?: number;
    readonly yearly?: number;
  };
  /** Runs as a job before each snapshot */
  readonly before_command: string | null;
  /** Runs after it, whatever became of the first command and the snapshot */
  readonly after_command: string | null;
  /** Seconds, for each command */
  readonly command_timeout: number;
  readonly snapshot_if_before_fails: boolean;
  /** Takes no snapshot when nothing was written since the last */
  readonly skip_unchanged: boolean;
  readonly id: number;
  readonly machine_id: number;
  readonly state: "idle" | "running" | "stopped";
  readonly next_run: number | null;
  readonly last_run: number | null;
  readonly last_success: number | null;
  readonly last_error: string | null;
  readonly failures: number;
  readonly obstacle: {
    readonly reason: "conflict" | "host_key" | "encryption";
    readonly conflicts?: ReadonlyArray<{
      readonly dataset: string;
      readonly reason: "diverged" | "unrelated";
      readonly snapshots: ReadonlyArray<string>;
      readonly snapshot_count: number;
      readonly newest_guid: string | null;
    }>;
  } | null;
  readonly last_snapshot: string | null;
  readonly last_snapshot_at: number | null;
  /** UNIX time in seconds */
  readonly scheduled_since: number;
  /** Only in the answer to a change of the retention */
  readonly next_run_destroys?: number;
}

export interface Sysctl {
  readonly name: string;
  readonly value: string;
  readonly type: string;
  readonly description: string;
}

export interface SysctlChange {
  readonly name: string;
  readonly old_value: string;
  readonly value: string;
}

export interface UpdateSettings {
  /** Such as daily@6, or cron. With manual there is no scheduled check and no alert */
  readonly check_frequency: string;
  /** Save a root on ZFS before each update */
  readonly snapshot: boolean;
  /** How many of those boot environments or snapshots stay */
  readonly keep: number;
  readonly next_check: number | null;
}

export interface Updates {
  readonly status: "updatesavailable" | "noupdates" | "checkfailed" | "rebootrequired" | "checkingforupdates" | "updaterunning" | "notchecked";
  /** The check or the update that is queued or running */
  readonly job_id: number | null;
  readonly checked_at: number | null;
  readonly check_job_id: number | null;
  /** Why the last check failed */
  readonly error: string | null;
  /** The patch level of FreeBSD's base system that waits */
  readonly base: string | null;
  /** Null while that is unknown */
  readonly packages: ReadonlyArray<{
    readonly name: string;
    readonly action: "upgrade" | "install" | "reinstall" | "downgrade" | "remove";
    readonly installed: string | null;
    readonly available: string | null;
    readonly security: boolean;
  }> | null;
  readonly security_fixes: number | null;
  /** Why there may be more security fixes than are marked */
  readonly security_error: string | null;
  /** They have a newer version, which an update would not install */
  readonly held_back: ReadonlyArray<string>;
  /** They are vulnerable, and an update would not change them */
  readonly unfixed: ReadonlyArray<string>;
  readonly end_of_life: string | null;
  readonly reboot_required: boolean | null;
  readonly reboot_error: string | null;
}

export interface User {
  readonly id: number;
  readonly username: string;
  readonly access_level: "audit" | "shop" | "plan" | "admin";
}

/** Each route under the segments of its path. */
export interface RouteTree {
  api: {
    GET: {
      body: undefined;
      reply: {
        readonly application: string;
        readonly version: string;
        readonly user: {
          readonly access_level: "audit" | "shop" | "plan" | "admin";
          readonly username: string;
        };
      };
    };
    activity: {
      GET: {
        body: undefined;
        reply: {
          readonly entries: ReadonlyArray<ActivityEntry>;
          /** Those that were read */
          readonly kinds: ReadonlyArray<"change" | "login" | "alert" | "job" | "snapshot">;
          /** Null at the end. A page can be short, since one request looks at 10000 entries at most */
          readonly next: string | null;
        };
      };
    };
    alerts: {
      GET: {
        body: undefined;
        reply: Readonly<Record<string, PersistentAlert>>;
      };
      PUT: {
        body: {
          readonly key: string;
          readonly message: string;
          readonly severity?: "INFO" | "REPORT" | "WARNING" | "PROBLEM";
          readonly details?: string;
          readonly actions?: Readonly<Record<string, string>>;
          readonly data?: Readonly<Record<string, unknown>>;
          /** UNIX time in seconds */
          readonly timestamp?: number;
          readonly ttl?: number | null;
          readonly machine_id?: number | null;
        };
        reply: PersistentAlert;
      };
      clear: {
        POST: {
          body: undefined;
          reply: undefined;
        };
      };
      history: {
        GET: {
          body: undefined;
          reply: ReadonlyArray<PastAlert>;
        };
      };
      silences: {
        GET: {
          body: undefined;
          reply: Readonly<Record<string, AlertSilence>>;
        };
        POST: {
          body: {
            /** A key or a kind of alert, with * for any text; null for every key */
            readonly key_pattern?: string | null;
            /** Only alerts about this machine; null for all */
            readonly machine_id?: number | null;
            readonly comment?: string;
            /** UNIX time in seconds */
            readonly ends_at?: number;
            /** How long it lasts, in place of ends_at */
            readonly seconds?: number;
          };
          reply: AlertSilence;
        };
        PUT: {
          body: {
            /** A key or a kind of alert, with * for any text; null for every key */
            readonly key_pattern?: string | null;
            /** Only alerts about this machine; null for all */
            readonly machine_id?: number | null;
            readonly comment?: string;
            /** UNIX time in seconds */
            readonly ends_at?: number;
            /** How long it lasts, in place of ends_at */
            readonly seconds?: number;
          };
          reply: AlertSilence;
        };
        '{int}': {
          DELETE: {
            body: undefined;
            reply: undefined;
          };
          GET: {
            body: undefined;
            reply: AlertSilence;
          };
        };
      };
      '{int}': {
        DELETE: {
          body: undefined;
          reply: undefined;
        };
        GET: {
          body: undefined;
          reply: PersistentAlert;
        };
        action: {
          '{text}': {
            POST: {
              body: undefined;
              reply: undefined;
            };
          };
        };
      };
    };
    audit: {
      GET: {
        body: undefined;
        reply: {
          readonly entries: ReadonlyArray<AuditEntry>;
          /** Null at the end. A page can be short, since one request looks at 10000 entries at most */
          readonly next: number | null;
        };
      };
    };
    backup: {
      POST: {
        body: undefined;
        reply: unknown;
      };
    };
    backups: {
      GET: {
        body: undefined;
        reply: BackupList;
      };
      POST: {
        body: undefined;
        reply: Backup;
      };
      '{text}': {
        download: {
          POST: {
            body: undefined;
            reply: unknown;
          };
        };
      };
    };
    boot_environments: {
      GET: {
        body: undefined;
        reply: {
          readonly supported: boolean;
          readonly boot_environments: ReadonlyArray<BootEnvironment>;
        };
      };
      POST: {
        body: {
          readonly name: string;
          /** What to copy, if not the one that runs */
          readonly source?: string;
          /** The host to create it on; this one unless given */
          readonly machine_id?: number | null;
        };
        reply: BootEnvironment;
      };
      '{text}': {
        DELETE: {
          body: undefined;
          reply: undefined;
        };
        GET: {
          body: undefined;
          reply: BootEnvironment;
        };
        activate: {
          POST: {
            body: {
              /** For the next boot alone */
              readonly once?: boolean;
            };
            reply: BootEnvironment;
          };
        };
        mount: {
          POST: {
            body: {
              /** An empty folder, if not a new one in /tmp */
              readonly mountpoint?: string;
            };
            reply: BootEnvironment;
          };
        };
        rename: {
          POST: {
            body: {
              readonly name: string;
            };
            reply: BootEnvironment;
          };
        };
        unmount: {
          POST: {
            body: {
              /** Also while files are open */
              readonly force?: boolean;
            };
            reply: BootEnvironment;
          };
        };
      };
    };
    checks: {
      GET: {
        body: undefined;
        reply: Readonly<Record<string, Check>>;
      };
      POST: {
        body: {
          readonly name: string;
          /** Seconds from one ping to the next */
          readonly period?: number | null;
          /** In place of a period: such as daily@02:30, or a cron expression */
          readonly frequency?: string | null;
          /** Seconds that a ping may be late, and that work may take after /start */
          readonly grace?: number;
          readonly enabled?: boolean;
          /** The host to create it on; this one unless given */
          readonly machine_id?: number | null;
        };
        reply: Check;
      };
      PUT: {
        body: {
          readonly name: string;
          /** Seconds from one ping to the next */
          readonly period?: number | null;
          /** In place of a period: such as daily@02:30, or a cron expression */
          readonly frequency?: string | null;
          /** Seconds that a ping may be late, and that work may take after /start */
          readonly grace?: number;
          readonly enabled?: boolean;
          /** The host to create it on; this one unless given */
          readonly machine_id?: number | null;
        };
        reply: Check;
      };
      '{int}': {
        DELETE: {
          body: undefined;
          reply: undefined;
        };
        GET: {
          body: undefined;
          reply: Check;
        };
        PATCH: {
          body: {
            readonly name?: string;
            readonly period?: number | null;
            readonly frequency?: string | null;
            readonly grace?: number;
            readonly enabled?: boolean;
          };
          reply: Check;
        };
        new_url: {
          POST: {
            body: undefined;
            reply: Check;
          };
        };
      };
    };
    datasets: {
      GET: {
        body: undefined;
        reply: {
          readonly datasets: ReadonlyArray<Dataset>;
        };
      };
      protect: {
        POST: {
          body: {
            readonly dataset: string;
            readonly copy?: {
              /** As for a schedule, or sync to follow each snapshot */
              readonly frequency?: string;
              readonly enabled?: boolean;
              readonly target: string;
              /** Puts the copy at <target>/<host name>/<dataset> */
              readonly nested?: boolean;
              /** The other end. Null for a pool of this host */
              readonly host?: string | null;
              readonly port?: number | null;
              readonly user?: string | null;
              /** Of the pinned host key */
              readonly fingerprint?: string | null;
              /** Used once to install the daemon's key, and never stored */
              readonly password?: string;
              /** A host through which ssh reaches the other end */
              readonly jump_host?: string | null;
              readonly jump_port?: number | null;
              readonly jump_user?: string | null;
              readonly jump_fingerprint?: string | null;
              /** Used once to install the daemon's key, and never stored */
              readonly jump_password?: string;
              readonly target_retention?: "all" | "source" | {
                readonly last?: number;
                readonly hourly?: number;
                readonly daily?: number;
                readonly weekly?: number;
                readonly monthly?: number;
                readonly yearly?: number;
              };
              /** Bytes a second */
              readonly bandwidth_limit?: number | null;
              readonly send_decrypted?: boolean;
              /** Datasets sent side by side */
              readonly parallel?: number;
              /** The disk or host may be away without that being a failure */
              readonly removable?: boolean;
              /** Seconds that a snapshot may wait before an alert. Null follows the frequency, and 0 is no limit */
              readonly max_lag?: number | null;
              /** Seconds that the copy's newest snapshot may be old before an alert */
              readonly max_age?: number | null;
              /** When the copy is verified */
              readonly verify_frequency?: string | null;
            };
          };
          reply: {
            readonly snapshot_schedule_id: number;
            readonly scrub_schedule_id: number;
            readonly replication_task_id: number | null;
          };
        };
      };
    };
    devices: {
      GET: {
        body: undefined;
        reply: Readonly<Record<string, PciDevice>>;
      };
    };
    disks: {
      GET: {
        body: undefined;
        reply: Readonly<Record<string, Disk>>;
      };
      '{text}': {
        GET: {
          body: undefined;
          reply: Disk;
        };
        forget: {
          POST: {
            body: undefined;
            reply: undefined;
          };
        };
        history: {
          GET: {
            body: undefined;
            reply: DiskHistory;
          };
        };
        refresh: {
          POST: {
            body: undefined;
            reply: Disk;
          };
        };
        self_test: {
          POST: {
            body: {
              readonly kind: "short" | "long";
              readonly wake?: boolean;
            };
            reply: Disk;
          };
        };
      };
    };
    event_bus: {
      GET: {
        body: undefined;
        reply: {
          /** Read the models after this, then open /socket/event_bus with it as since */
          readonly seq: number;
        };
      };
      ticket: {
        POST: {
          body: undefined;
          reply: {
            readonly ticket: string;
            readonly expires_in: number;
            /** Read the models after this, then open /socket/event_bus with it as since */
            readonly seq: number;
          };
        };
      };
    };
    events: {
      GET: {
        body: undefined;
        reply: unknown;
      };
    };
    fleet: {
      join: {
        GET: {
          body: undefined;
          reply: JoinStatus;
        };
        POST: {
          body: {
            /** The fleet's DATABASE_URL */
            readonly url: string;
            /** Its password, unless that is in the URL */
            readonly password?: string;
            /** Where these clash, keep the fleet's */
            readonly merge?: ReadonlyArray<"users" | "channels" | "options" | "inventory" | "alerts">;
          };
          reply: JoinStatus;
        };
        dry_run: {
          POST: {
            body: {
              /** The fleet's DATABASE_URL */
              readonly url: string;
              /** Its password, unless that is in the URL */
              readonly password?: string;
              /** Where these clash, keep the fleet's */
              readonly merge?: ReadonlyArray<"users" | "channels" | "options" | "inventory" | "alerts">;
            };
            reply: JoinPlan;
          };
        };
      };
    };
    host: {
      GET: {
        body: undefined;
        reply: {
          readonly id: number;
          readonly name: string;
        };
      };
    };
    inventory: {
      GET: {
        body: undefined;
        reply: Readonly<Record<string, InventoryPoint>>;
      };
      PUT: {
        body: {
          readonly name: string;
          /** Item id to quantity. PATCH replaces the whole map */
          readonly items?: Readonly<Record<string, number>>;
        };
        reply: InventoryPoint;
      };
      history: {
        GET: {
          body: undefined;
          reply: {
            readonly changes: ReadonlyArray<InventoryChange>;
            readonly next: number | null;
          };
        };
      };
      '{int}': {
        DELETE: {
          body: undefined;
          reply: undefined;
        };
        GET: {
          body: undefined;
          reply: InventoryPoint;
        };
        PATCH: {
          body: {
            readonly name?: string;
            readonly items?: Readonly<Record<string, number>>;
          };
          reply: InventoryPoint;
        };
        adjust: {
          POST: {
            body: {
              readonly item_id: number;
              readonly delta: number;
              /** Goes on record with the change */
              readonly note?: string;
            };
            reply: InventoryPoint;
          };
        };
        count: {
          POST: {
            body: {
              readonly item_id: number;
              readonly quantity: number;
              /** Goes on record with the change */
              readonly note?: string;
            };
            reply: InventoryPoint;
          };
        };
        export: {
          GET: {
            body: undefined;
            reply: unknown;
          };
        };
        import: {
          POST: {
            body: undefined;
            reply: ImportReport;
          };
        };
      };
    };
    inventory_items: {
      GET: {
        body: undefined;
        reply: Readonly<Record<string, InventoryItem>>;
      };
      PUT: {
        body: {
          readonly name: string;
          readonly part_number?: string;
          readonly brand?: string;
          /** The alert for a failed disk lists the items of the type `disk` */
          readonly type?: string;
          readonly notes?: string;
          readonly price?: number | null;
          /** An alert is raised while all points together hold less */
          readonly min_on_hand_qty?: number;
        };
        reply: InventoryItem;
      };
      low: {
        GET: {
          body: undefined;
          reply: Readonly<Record<string, InventoryItem>>;
        };
      };
      '{int}': {
        DELETE: {
          body: undefined;
          reply: undefined;
        };
        GET: {
          body: undefined;
          reply: InventoryItem;
        };
        PATCH: {
          body: {
            readonly name?: string;
            readonly part_number?: string;
            readonly brand?: string;
            readonly type?: string;
            readonly notes?: string;
            readonly price?: number | null;
            readonly min_on_hand_qty?: number;
          };
          reply: InventoryItem;
        };
      };
    };
    job_schedules: {
      GET: {
        body: undefined;
        reply: Readonly<Record<string, JobSchedule>>;
      };
      POST: {
        body: {
          /** Also the name of its jobs */
          readonly name: string;
          readonly commands: ReadonlyArray<string>;
          /** Such as hourly, daily@02:30, a cron expression, @reboot or manual */
          readonly frequency: string;
          readonly enabled?: boolean;
          /** When the last run is still going */
          readonly overlap?: "skip" | "queue";
          /** After downtime */
          readonly missed?: "run_once" | "skip";
          /** An account of the host, with its groups and home */
          readonly user?: string | null;
          /** The folder to start in */
          readonly cwd?: string | null;
          /** Never shown. PATCH sets those that it names, and null removes one. */
          readonly env?: Readonly<Record<string, string | null>> | null;
          /** The standard input of each command. It is never shown. */
          readonly stdin?: string | null;
          /** Seconds for the whole job */
          readonly timeout?: number | null;
          readonly nice?: number | null;
          /** Jobs of one queue run one at a time, in order */
          readonly queue?: string | null;
          /** How often in all a failed command is run again */
          readonly retries?: number | null;
          /** Seconds before the first retry; each later one waits twice as long */
          readonly retry_delay?: number | null;
          /** The host to create it on; this one unless given */
          readonly machine_id?: number | null;
        };
        reply: JobSchedule;
      };
      PUT: {
        body: {
          /** Also the name of its jobs */
          readonly name: string;
          readonly commands: ReadonlyArray<string>;
          /** Such as hourly, daily@02:30, a cron expression, @reboot or manual */
          readonly frequency: string;
          readonly enabled?: boolean;
          /** When the last run is still going */
          readonly overlap?: "skip" | "queue";
          /** After downtime */
          readonly missed?: "run_once" | "skip";
          /** An account of the host, with its groups and home */
          readonly user?: string | null;
          /** The folder to start in */
          readonly cwd?: string | null;
          /** Never shown. PATCH sets those that it names, and null removes one. */
          readonly env?: Readonly<Record<string, string | null>> | null;
          /** The standard input of each command. It is never shown. */
          readonly stdin?: string | null;
          /** Seconds for the whole job */
          readonly timeout?: number | null;
          readonly nice?: number | null;
          /** Jobs of one queue run one at a time, in order */
          readonly queue?: string | null;
          /** How often in all a failed command is run again */
          readonly retries?: number | null;
          /** Seconds before the first retry; each later one waits twice as long */
          readonly retry_delay?: number | null;
          /** The host to create it on; this one unless given */
          readonly machine_id?: number | null;
        };
        reply: JobSchedule;
      };
      import: {
        POST: {
          body: {
            /** The file's text */
            readonly crontab: string;
            /** A system crontab names a user in each line */
            readonly format?: "user" | "system";
            /** Whose crontab it is, if not the daemon's */
            readonly user?: string;
            readonly enabled?: boolean;
          };
          reply: CrontabImport;
        };
      };
      next_runs: {
        GET: {
          body: undefined;
          reply: {
            readonly timezone: string;
            readonly next_runs: ReadonlyArray<number>;
          };
        };
      };
      '{int}': {
        DELETE: {
          body: undefined;
          reply: undefined;
        };
        GET: {
          body: undefined;
          reply: JobSchedule;
        };
        PATCH: {
          body: {
            /** Also the name of its jobs */
            readonly name?: string;
            readonly commands?: ReadonlyArray<string>;
            /** Such as hourly, daily@02:30, a cron expression, @reboot or manual */
            readonly frequency?: string;
            readonly enabled?: boolean;
            readonly overlap?: "skip" | "queue";
            readonly missed?: "run_once" | "skip";
            /** An account of the host, with its groups and home */
            readonly user?: string | null;
            /** The folder to start in */
            readonly cwd?: string | null;
            /** Never shown. PATCH sets those that it names, and null removes one. */
            readonly env?: Readonly<Record<string, string | null>> | null;
            /** The standard input of each command. It is never shown. */
            readonly stdin?: string | null;
            /** Seconds for the whole job */
            readonly timeout?: number | null;
            readonly nice?: number | null;
            /** Jobs of one queue run one at a time, in order */
            readonly queue?: string | null;
            /** How often in all a failed command is run again */
            readonly retries?: number | null;
            /** Seconds before the first retry; each later one waits twice as long */
            readonly retry_delay?: number | null;
          };
          reply: JobSchedule;
        };
        run: {
          POST: {
            body: undefined;
            reply: Job;
          };
        };
      };
    };
    jobs: {
      GET: {
        body: undefined;
        reply: {
          readonly jobs: ReadonlyArray<Job>;
          readonly next: number | null;
        };
      };
      POST: {
        body: {
          readonly commands: ReadonlyArray<string>;
          readonly process_id?: string;
          /** An account of the host, with its groups and home */
          readonly user?: string | null;
          /** The folder to start in */
          readonly cwd?: string | null;
          /** Variables. Their values are never shown. */
          readonly env?: Readonly<Record<string, string>> | null;
          /** The standard input of each command. It is never shown. */
          readonly stdin?: string | null;
          /** Seconds for the whole job */
          readonly timeout?: number | null;
          readonly nice?: number | null;
          /** Jobs of one queue run one at a time, in order */
          readonly queue?: string | null;
          /** How often in all a failed command is run again */
          readonly retries?: number | null;
          /** Seconds before the first retry; each later one waits twice as long */
          readonly retry_delay?: number | null;
          /** The host to create it on; this one unless given */
          readonly machine_id?: number | null;
        };
        reply: Job;
      };
      '{int}': {
        GET: {
          body: undefined;
          reply: Job;
        };
        kill: {
          POST: {
            body: undefined;
            reply: Job;
          };
        };
        log: {
          GET: {
            body: undefined;
            reply: unknown;
          };
        };
        retry: {
          POST: {
            body: undefined;
            reply: Job;
          };
        };
      };
    };
    machine_states: {
      GET: {
        body: undefined;
        reply: Readonly<Record<string, MachineState>>;
      };
      local: {
        GET: {
          body: undefined;
          reply: MachineState;
        };
      };
      '{int}': {
        GET: {
          body: undefined;
          reply: MachineState;
        };
        history: {
          GET: {
            body: undefined;
            reply: MachineHistory;
          };
        };
      };
    };
    machines: {
      GET: {
        body: undefined;
        reply: Readonly<Record<string, Machine>>;
      };
      PUT: {
        body: {
          readonly name: string;
          readonly description?: string;
          readonly archived?: boolean;
        };
        reply: Machine;
      };
      '{int}': {
        DELETE: {
          body: undefined;
          reply: undefined;
        };
        GET: {
          body: undefined;
          reply: Machine;
        };
        PATCH: {
          body: {
            readonly name?: string;
            readonly description?: string;
            readonly archived?: boolean;
          };
          reply: Machine;
        };
      };
    };
    network: {
      GET: {
        body: undefined;
        reply: Readonly<Record<string, NetworkInterface>>;
      };
    };
    'openapi.json': {
      GET: {
        body: undefined;
        reply: {
          readonly openapi: string;
        };
      };
    };
    options: {
      GET: {
        body: undefined;
        reply: Readonly<Record<string, string | number | boolean>>;
      };
      notify_channels: {
        GET: {
          body: undefined;
          reply: Readonly<Record<string, NotificationChannel>>;
        };
        POST: {
          body: {
            readonly name: string;
            readonly url: string;
            /** The least severe built-in alert that it gets; null for none */
            readonly min_severity?: "INFO" | "REPORT" | "WARNING" | "PROBLEM" | null;
            /** How often it is reminded of an open PROBLEM; null for never */
            readonly remind_seconds?: number | null;
          };
          reply: NotificationChannel;
        };
        PUT: {
          body: {
            readonly name: string;
            readonly url: string;
            /** The least severe built-in alert that it gets; null for none */
            readonly min_severity?: "INFO" | "REPORT" | "WARNING" | "PROBLEM" | null;
            /** How often it is reminded of an open PROBLEM; null for never */
            readonly remind_seconds?: number | null;
          };
          reply: NotificationChannel;
        };
        '{int}': {
          DELETE: {
            body: undefined;
            reply: undefined;
          };
          GET: {
            body: undefined;
            reply: NotificationChannel;
          };
          PATCH: {
            body: {
              readonly name?: string;
              readonly url?: string;
              /** The least severe built-in alert that it gets; null for none */
              readonly min_severity?: "INFO" | "REPORT" | "WARNING" | "PROBLEM" | null;
              /** How often it is reminded of an open PROBLEM; null for never */
              readonly remind_seconds?: number | null;
            };
            reply: NotificationChannel;
          };
          queue: {
            DELETE: {
              body: undefined;
              reply: undefined;
            };
            GET: {
              body: undefined;
              reply: {
                readonly waiting: number;
                readonly last_error: string | null;
              };
            };
          };
          test: {
            POST: {
              body: undefined;
              reply: undefined;
            };
          };
        };
      };
      '{text}': {
        DELETE: {
          body: undefined;
          reply: undefined;
        };
        GET: {
          body: undefined;
          reply: Option;
        };
        PUT: {
          body: {
            readonly value: string | number | boolean;
            readonly kind?: "str" | "int" | "float" | "bool" | "password";
          };
          reply: Option;
        };
        check: {
          POST: {
            body: {
              readonly value: string;
            };
            reply: {
              readonly matches: boolean;
            };
          };
        };
      };
    };
    pools: {
      GET: {
        body: undefined;
        reply: PoolList;
      };
      '{text}': {
        GET: {
          body: undefined;
          reply: Pool | MissingPool;
        };
        PATCH: {
          body: {
            readonly removable: boolean;
          };
          reply: Pool | MissingPool;
        };
        clear: {
          POST: {
            body: undefined;
            reply: undefined;
          };
        };
        detach: {
          POST: {
            body: {
              readonly device: string;
            };
            reply: undefined;
          };
        };
        forget: {
          POST: {
            body: undefined;
            reply: undefined;
          };
        };
        offline: {
          POST: {
            body: {
              readonly device: string;
            };
            reply: undefined;
          };
        };
        online: {
          POST: {
            body: {
              readonly device: string;
            };
            reply: undefined;
          };
        };
        repair: {
          GET: {
            body: undefined;
            reply: PoolRepair;
          };
        };
        replace: {
          POST: {
            body: {
              /** Its name in zpool status, or its disk's serial number */
              readonly old_device: string;
              /** A disk, a partition, or a file for a pool of files */
              readonly new_device: string;
              /** With point_id, the spare whose stock goes down by one */
              readonly item_id?: number;
              readonly point_id?: number;
              /** The new disk's serial number, or without one its path, to overwrite its data */
              readonly force_serial?: string;
              /** Make every check, and change nothing */
              readonly dry_run?: boolean;
            };
            reply: Replacement;
          };
        };
        replace_options: {
          GET: {
            body: undefined;
            reply: ReplaceOptions;
          };
        };
        scrub: {
          POST: {
            body: undefined;
            reply: undefined;
          };
        };
      };
    };
    power: {
      GET: {
        body: undefined;
        reply: PowerState;
      };
      halt: {
        POST: {
          body: undefined;
          reply: {
            readonly interrupted: ReadonlyArray<RunningWork>;
          };
        };
      };
      reboot: {
        POST: {
          body: undefined;
          reply: {
            readonly interrupted: ReadonlyArray<RunningWork>;
          };
        };
      };
    };
    replication_tasks: {
      GET: {
        body: undefined;
        reply: Readonly<Record<string, ReplicationTask>>;
      };
      PUT: {
        body: {
          readonly dataset: string;
          /** Null follows the Life Preserver setting */
          readonly recursive?: boolean | null;
          readonly exclude?: ReadonlyArray<string>;
          /** As for a schedule, or sync to follow each snapshot */
          readonly frequency?: string;
          readonly enabled?: boolean;
          /** With pull, the dataset is on the host and the target is here */
          readonly direction?: "push" | "pull";
          readonly target: string;
          /** Puts the copy at <target>/<host name>/<dataset> */
          readonly nested?: boolean;
          /** The other end. Null for a pool of this host */
          readonly host?: string | null;
          readonly port?: number | null;
          readonly user?: string | null;
          /** Of the pinned host key */
          readonly fingerprint?: string | null;
          /** Used once to install the daemon's key, and never stored */
          readonly password?: string;
          /** A host through which ssh reaches the other end */
          readonly jump_host?: string | null;
          readonly jump_port?: number | null;
          readonly jump_user?: string | null;
          readonly jump_fingerprint?: string | null;
          /** Used once to install the daemon's key, and never stored */
          readonly jump_password?: string;
          readonly target_retention?: "all" | "source" | {
            readonly last?: number;
            readonly hourly?: number;
            readonly daily?: number;
            readonly weekly?: number;
            readonly monthly?: number;
            readonly yearly?: number;
          };
          /** Bytes a second */
          readonly bandwidth_limit?: number | null;
          readonly send_decrypted?: boolean;
          /** Datasets sent side by side */
          readonly parallel?: number;
          /** The disk or host may be away without that being a failure */
          readonly removable?: boolean;
          /** Seconds that a snapshot may wait before an alert. Null follows the frequency, and 0 is no limit */
          readonly max_lag?: number | null;
          /** Seconds that the copy's newest snapshot may be old before an alert */
          readonly max_age?: number | null;
          /** When the copy is verified */
          readonly verify_frequency?: string | null;
          /** The host to create it on; this one unless given */
          readonly machine_id?: number | null;
        };
        reply: ReplicationTask;
      };
      public_key: {
        GET: {
          body: undefined;
          reply: {
            readonly authorized_key: string;
          };
        };
      };
      restore: {
        POST: {
          body: {
            /** A name that is free on this host */
            readonly to: string;
            /** The newest snapshot to bring back */
            readonly snapshot?: string | null;
            /** Also the snapshots before it */
            readonly history?: boolean;
            readonly recursive?: boolean;
            readonly mount?: boolean;
            /** Bytes a second */
            readonly bandwidth_limit?: number | null;
            readonly copy: string;
            /** The other end. Null for a pool of this host */
            readonly host?: string | null;
            readonly port?: number | null;
            readonly user?: string | null;
            /** Of the pinned host key */
            readonly fingerprint?: string | null;
            /** Used once to install the daemon's key, and never stored */
            readonly password?: string;
            /** A host through which ssh reaches the other end */
            readonly jump_host?: string | null;
            readonly jump_port?: number | null;
            readonly jump_user?: string | null;
            readonly jump_fingerprint?: string | null;
            /** Used once to install the daemon's key, and never stored */
            readonly jump_password?: string;
          };
          reply: {
            readonly job_id: number;
            readonly process_id: string;
          };
        };
      };
      '{int}': {
        DELETE: {
          body: undefined;
          reply: undefined;
        };
        GET: {
          body: undefined;
          reply: ReplicationTask;
        };
        PATCH: {
          body: {
            readonly dataset?: string;
            /** Null follows the Life Preserver setting */
            readonly recursive?: boolean | null;
            readonly exclude?: ReadonlyArray<string>;
            /** As for a schedule, or sync to follow each snapshot */
            readonly frequency?: string;
            readonly enabled?: boolean;
            /** With pull, the dataset is on the host and the target is here */
            readonly direction?: "push" | "pull";
            readonly target?: string;
            /** Puts the copy at <target>/<host name>/<dataset> */
            readonly nested?: boolean;
            /** The other end. Null for a pool of this host */
            readonly host?: string | null;
            readonly port?: number | null;
            readonly user?: string | null;
            /** Of the pinned host key */
            readonly fingerprint?: string | null;
            /** Used once to install the daemon's key, and never stored */
            readonly password?: string;
            /** A host through which ssh reaches the other end */
            readonly jump_host?: string | null;
            readonly jump_port?: number | null;
            readonly jump_user?: string | null;
            readonly jump_fingerprint?: string | null;
            /** Used once to install the daemon's key, and never stored */
            readonly jump_password?: string;
            readonly target_retention?: "all" | "source" | {
              readonly last?: number;
              readonly hourly?: number;
              readonly daily?: number;
              readonly weekly?: number;
              readonly monthly?: number;
              readonly yearly?: number;
            };
            /** Bytes a second */
            readonly bandwidth_limit?: number | null;
            readonly send_decrypted?: boolean;
            /** Datasets sent side by side */
            readonly parallel?: number;
            /** The disk or host may be away without that being a failure */
            readonly removable?: boolean;
            /** Seconds that a snapshot may wait before an alert. Null follows the frequency, and 0 is no limit */
            readonly max_lag?: number | null;
            /** Seconds that the copy's newest snapshot may be old before an alert */
            readonly max_age?: number | null;
            /** When the copy is verified */
            readonly verify_frequency?: string | null;
          };
          reply: ReplicationTask;
        };
        adopt: {
          POST: {
            body: {
              readonly adopted: ReadonlyArray<string>;
              /** From a dry run with these patterns */
              readonly confirm?: string;
            };
            reply: ReplicationTask;
          };
        };
        dry_run: {
          POST: {
            body: {
              readonly target_retention?: "all" | "source" | {
                readonly last?: number;
                readonly hourly?: number;
                readonly daily?: number;
                readonly weekly?: number;
                readonly monthly?: number;
                readonly yearly?: number;
              };
              readonly adopted?: ReadonlyArray<string>;
            };
            reply: CopyPrunePreview;
          };
        };
        pools: {
          '{text}': {
            DELETE: {
              body: undefined;
              reply: undefined;
            };
          };
        };
        release: {
          POST: {
            body: {
              /** Of the source or the copy. The task's own unless given */
              readonly dataset?: string;
            };
            reply: undefined;
          };
        };
        repair: {
          POST: {
            body: {
              readonly action: "roll_back" | "set_aside";
              readonly datasets: ReadonlyArray<string>;
            };
            reply: ReplicationTask;
          };
        };
        reset: {
          POST: {
            body: undefined;
            reply: undefined;
          };
        };
        restore: {
          POST: {
            body: {
              /** A name that is free on this host */
              readonly to: string;
              /** The newest snapshot to bring back */
              readonly snapshot?: string | null;
              /** Also the snapshots before it */
              readonly history?: boolean;
              readonly recursive?: boolean;
              readonly mount?: boolean;
              /** Bytes a second */
              readonly bandwidth_limit?: number | null;
              /** Its name on the source. The task's own unless given */
              readonly dataset?: string;
            };
            reply: {
              readonly job_id: number;
              readonly process_id: string;
            };
          };
        };
        run: {
          POST: {
            body: undefined;
            reply: ReplicationTask;
          };
        };
        verify: {
          POST: {
            body: undefined;
            reply: ReplicationTask;
          };
        };
      };
    };
    restart: {
      POST: {
        body: undefined;
        reply: {
          readonly restarting: true;
        };
      };
    };
    scrub_schedules: {
      GET: {
        body: undefined;
        reply: Readonly<Record<string, ScrubSchedule>>;
      };
      PUT: {
        body: {
          readonly pool: string;
          /** A word such as hourly or daily@18, a cron expression, or manual */
          readonly frequency: string;
          readonly enabled?: boolean;
          /** The host to create it on; this one unless given */
          readonly machine_id?: number | null;
        };
        reply: ScrubSchedule;
      };
      '{int}': {
        DELETE: {
          body: undefined;
          reply: undefined;
        };
        GET: {
          body: undefined;
          reply: ScrubSchedule;
        };
        PATCH: {
          body: {
            readonly pool?: string;
            /** A word such as hourly or daily@18, a cron expression, or manual */
            readonly frequency?: string;
            readonly enabled?: boolean;
          };
          reply: ScrubSchedule;
        };
        run: {
          POST: {
            body: undefined;
            reply: ScrubSchedule;
          };
        };
      };
    };
    self_test_schedules: {
      GET: {
        body: undefined;
        reply: {
          readonly short: SelfTestSchedule;
          readonly long: SelfTestSchedule;
        };
      };
      '{text}': {
        GET: {
          body: undefined;
          reply: SelfTestSchedule;
        };
        PATCH: {
          body: {
            readonly frequency: string;
          };
          reply: SelfTestSchedule;
        };
      };
    };
    services: {
      GET: {
        body: undefined;
        reply: Readonly<Record<string, Service>>;
      };
      '{text}': {
        GET: {
          body: undefined;
          reply: Service;
        };
        disable: {
          POST: {
            body: undefined;
            reply: Service;
          };
        };
        enable: {
          POST: {
            body: undefined;
            reply: Service;
          };
        };
        log: {
          GET: {
            body: undefined;
            reply: ServiceLogs;
          };
        };
        restart: {
          POST: {
            body: undefined;
            reply: Service;
          };
        };
        start: {
          POST: {
            body: undefined;
            reply: Service;
          };
        };
        stop: {
          POST: {
            body: undefined;
            reply: Service;
          };
        };
      };
    };
    snapshot_schedules: {
      GET: {
        body: undefined;
        reply: Readonly<Record<string, SnapshotSchedule>>;
      };
      PUT: {
        body: {
          readonly dataset: string;
          /** Null follows the Life Preserver setting */
          readonly recursive?: boolean | null;
          readonly exclude?: ReadonlyArray<string>;
          /** A word such as hourly or daily@18, a cron expression, or manual */
          readonly frequency: string;
          readonly enabled?: boolean;
          readonly retention: {
            readonly last?: number;
            readonly hourly?: number;
            readonly daily?: number;
            readonly weekly?: number;
            readonly monthly?: number;
            readonly yearly?: number;
          };
          /** Runs as a job before each snapshot */
          readonly before_command?: string | null;
          /** Runs after it, whatever became of the first command and the snapshot */
          readonly after_command?: string | null;
          /** Seconds, for each command */
          readonly command_timeout?: number;
          readonly snapshot_if_before_fails?: boolean;
          /** Takes no snapshot when nothing was written since the last */
          readonly skip_unchanged?: boolean;
          /** The host to create it on; this one unless given */
          readonly machine_id?: number | null;
        };
        reply: SnapshotSchedule;
      };
      import_sanoid: {
        POST: {
          body: {
            readonly text: string;
            readonly dry_run?: boolean;
          };
          reply: SanoidImport;
        };
      };
      '{int}': {
        DELETE: {
          body: undefined;
          reply: undefined;
        };
        GET: {
          body: undefined;
          reply: SnapshotSchedule;
        };
        PATCH: {
          body: {
            readonly dataset?: string;
            /** Null follows the Life Preserver setting */
            readonly recursive?: boolean | null;
            readonly exclude?: ReadonlyArray<string>;
            /** A word such as hourly or daily@18, a cron expression, or manual */
            readonly frequency?: string;
            readonly enabled?: boolean;
            readonly retention?: {
              readonly last?: number;
              readonly hourly?: number;
              readonly daily?: number;
              readonly weekly?: number;
              readonly monthly?: number;
              readonly yearly?: number;
            };
            /** Runs as a job before each snapshot */
            readonly before_command?: string | null;
            /** Runs after it, whatever became of the first command and the snapshot */
            readonly after_command?: string | null;
            /** Seconds, for each command */
            readonly command_timeout?: number;
            readonly snapshot_if_before_fails?: boolean;
            /** Takes no snapshot when nothing was written since the last */
            readonly skip_unchanged?: boolean;
          };
          reply: SnapshotSchedule;
        };
        adopt: {
          POST: {
            body: {
              /** For the part after the @, with * and ? */
              readonly pattern: string;
              /** From the preview */
              readonly confirm?: string;
            };
            reply: SnapshotAdoption;
          };
        };
        dry_run: {
          POST: {
            body: {
              readonly retention?: {
                readonly last?: number;
                readonly hourly?: number;
                readonly daily?: number;
                readonly weekly?: number;
                readonly monthly?: number;
                readonly yearly?: number;
              };
            };
            reply: PrunePlan;
          };
        };
        run: {
          POST: {
            body: undefined;
            reply: SnapshotSchedule;
          };
        };
      };
    };
    snapshots: {
      DELETE: {
        body: undefined;
        reply: undefined;
      };
      GET: {
        body: undefined;
        reply: {
          readonly snapshots: ReadonlyArray<Snapshot>;
          /** How many come before the first. Give its name as before to get them */
          readonly older: number;
        };
      };
      POST: {
        body: {
          readonly dataset: string;
          /** manual-<UTC time> unless given */
          readonly snapshot?: string;
          readonly comment?: string;
          readonly recursive?: boolean;
          /** The host to create it on; this one unless given */
          readonly machine_id?: number | null;
        };
        reply: {
          readonly name: string;
        };
      };
      download: {
        POST: {
          body: {
            /** A path of the host or, with dataset, one from that dataset's top */
            readonly path: string;
            readonly dataset?: string;
            readonly snapshot: string;
          };
          reply: unknown;
        };
      };
      files: {
        GET: {
          body: undefined;
          reply: {
            readonly entries: ReadonlyArray<FolderEntry>;
            readonly next: string | null;
          };
        };
      };
      restore: {
        POST: {
          body: {
            /** A path of the host or, with dataset, one from that dataset's top */
            readonly path: string;
            readonly dataset?: string;
            /** The newest that has it, unless given */
            readonly snapshot?: string;
            /** The path that it gets, in place of its own */
            readonly to?: string;
            readonly overwrite?: boolean;
            /** The host to create it on; this one unless given */
            readonly machine_id?: number | null;
          };
          reply: Job;
        };
      };
      revert: {
        POST: {
          body: {
            readonly dataset: string;
            readonly snapshot: string;
            readonly force?: boolean;
          };
          reply: {
            /** The oldest 200,000 at most */
            readonly destroyed: ReadonlyArray<string>;
          };
        };
      };
      versions: {
        GET: {
          body: undefined;
          reply: {
            readonly dataset: string;
            readonly path: string;
            readonly versions: ReadonlyArray<FileVersion>;
            readonly next: string | null;
          };
        };
      };
    };
    sysctls: {
      GET: {
        body: undefined;
        reply: Readonly<Record<string, Sysctl>>;
      };
      '{text}': {
        GET: {
          body: undefined;
          reply: Readonly<Record<string, Sysctl>>;
        };
        PUT: {
          body: {
            readonly value: string | number;
          };
          reply: SysctlChange;
        };
      };
    };
    updates: {
      GET: {
        body: undefined;
        reply: Updates;
      };
      apply: {
        POST: {
          body: {
            readonly scope?: "all" | "packages" | "base";
            /** In place of the host's setting */
            readonly snapshot?: boolean;
            /** Allow the removal of what the daemon runs on */
            readonly force?: boolean;
          };
          reply: Job;
        };
      };
      check: {
        POST: {
          body: undefined;
          reply: Job;
        };
      };
      history: {
        GET: {
          body: undefined;
          reply: {
            readonly jobs: ReadonlyArray<Job>;
          };
        };
      };
      settings: {
        GET: {
          body: undefined;
          reply: UpdateSettings;
        };
        PATCH: {
          body: {
            /** Such as daily@6, or cron. With manual there is no scheduled check and no alert */
            readonly check_frequency?: string;
            /** Save a root on ZFS before each update */
            readonly snapshot?: boolean;
            /** How many of those boot environments or snapshots stay */
            readonly keep?: number;
          };
          reply: UpdateSettings;
        };
      };
    };
    users: {
      GET: {
        body: undefined;
        reply: Readonly<Record<string, User>>;
      };
      PUT: {
        body: {
          readonly username: string;
          readonly access_level?: "audit" | "shop" | "plan" | "admin";
        };
        reply: User;
      };
      '{int}': {
        DELETE: {
          body: undefined;
          reply: undefined;
        };
        GET: {
          body: undefined;
          reply: User;
        };
        PATCH: {
          body: {
            readonly username?: string;
            readonly access_level?: "audit" | "shop" | "plan" | "admin";
          };
          reply: User;
        };
        keys: {
          GET: {
            body: undefined;
            reply: Readonly<Record<string, ApiKey>>;
          };
          POST: {
            body: {
              readonly name?: string;
              readonly expires_at?: number | null;
            };
            reply: {
              readonly id: number;
              readonly key: string;
            };
          };
          '{int}': {
            DELETE: {
              body: undefined;
              reply: undefined;
            };
          };
        };
      };
    };
  };
}
