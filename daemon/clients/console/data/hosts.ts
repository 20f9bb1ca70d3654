import { useModels } from './hooks.js';
import type { Machine } from './models.js';
import { withQuery } from './query-string.js';
import type { Route } from './route.js';

/** The views that are about one host: by section, all of it or some of its tabs. The others are about the fleet. */
const HOST_VIEWS: Readonly<Record<string, true | readonly string[]>> = {
  overview: ['host'],
  storage: true,
  host: true,
  jobs: true,
  snapshots: true,
  settings: ['backup', 'keys'],
};

export function isHostView({ path: [section = '', tab = ''] }: Route): boolean {
  const tabs = Object.hasOwn(HOST_VIEWS, section) ? HOST_VIEWS[section] : undefined;
  return tabs === true || (tabs?.includes(tab) ?? false);
}

/** The machines that have a daemon. With more than one, the console is that of a fleet. */
export function useHosts(): readonly Machine[] {
  return (useModels('Machine').data ?? []).filter(({ online }) => online !== null);
}

export function useIsFleet(): boolean {
  return useHosts().length > 1;
}

/** Gives the address of a view on some host. A single host's addresses name none. */
export function useHostHref(): (href: string, machineId: number) => string {
  const isFleet = useIsFleet();
  return (href, host) => (isFleet ? withQuery(href, { host }) : href);
}
