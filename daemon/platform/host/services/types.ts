export const SERVICE_VERBS = ['start', 'stop', 'restart', 'enable', 'disable'] as const;

export type ServiceVerb = (typeof SERVICE_VERBS)[number];

/** `one_shot` does its work and leaves no process to look for. */
export const SERVICE_STATES = [
  'running',
  'starting',
  'stopping',
  'stopped',
  'failed',
  'one_shot',
  'unknown',
] as const;

export type ServiceState = (typeof SERVICE_STATES)[number];

/** `static` has no switch: the system or another service decides when it runs. */
export const STARTUPS = ['enabled', 'disabled', 'static', 'masked'] as const;

export type Startup = (typeof STARTUPS)[number];

/** It cannot be taken for a flag, a path or a pattern. systemd writes odd characters as `\x2d`. */
export const SERVICE_NAME = /^\w[\w.:@+\\-]{0,246}$/;

export const QUERY_TIMEOUT_MS = 20_000;
/** Above the 90 s that systemd gives a service to stop, and then again to start. */
export const CHANGE_TIMEOUT_MS = 200_000;

export interface ServiceStatus {
  readonly name: string;
  readonly state: ServiceState;
  /** The service manager's own words about the state. */
  readonly detail: string;
}

export interface Service extends ServiceStatus {
  readonly description: string;
  readonly startup: Startup;
  /** Its script or unit file. */
  readonly path: string;
  /** The variable of rc.conf that enables it. Empty under systemd. */
  readonly variable: string;
  readonly pids: readonly number[];
}

export interface ServiceLog {
  readonly source: string;
  /** Oldest first. */
  readonly lines: readonly string[];
}

/** A call that cannot get its answer throws. None gives an empty or a healthy one in its place. */
export interface ServiceManager {
  list(): Promise<Service[]>;
  /** Also by an alias, in which case the service has its real name. */
  find(name: string): Promise<Service | undefined>;
  /** Cheap enough for a poll. It has every enabled service that has failed, and no other failed one. */
  check(): Promise<ServiceStatus[]>;
  /** Resolves when the service manager is through. To start what runs, or stop what does not, changes nothing. */
  change(verb: ServiceVerb, service: Service): Promise<void>;
  readLog(service: Service, lines: number): Promise<ServiceLog[]>;
}
