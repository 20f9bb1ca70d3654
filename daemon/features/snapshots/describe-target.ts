import type { ReplicationDefinition } from './types.js';

export function describeTarget({ ssh, copy }: ReplicationDefinition): string {
  return ssh === null ? copy : `${ssh.user}@${ssh.host}:${copy}`;
}
