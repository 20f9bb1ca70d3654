/** Events after which what a host says of its pools is out of date. */
export const POOL_EVENTS = ['system-state', 'MachineState'];

export function poolHref(name: string): string {
  return `#/storage/pools/${encodeURIComponent(name)}`;
}

export function diskHref(id: string): string {
  return `#/storage/disks/${encodeURIComponent(id)}`;
}
