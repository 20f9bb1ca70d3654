import type { ReplicationDefinition } from './types.js';

type Place = Pick<ReplicationDefinition, 'ssh' | 'direction'>;

export function describeTarget({ ssh, direction, copy }: Place & { readonly copy: string }): string {
  return ssh === null || direction === 'pull' ? copy : `${ssh.user}@${ssh.host}:${copy}`;
}

export function describeSource({ ssh, direction, dataset }: Place & { readonly dataset: string }): string {
  return ssh !== null && direction === 'pull' ? `${ssh.user}@${ssh.host}:${dataset}` : dataset;
}
