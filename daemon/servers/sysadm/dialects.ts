import { STATUS_CODES } from 'node:http';
import type { Refusal } from '../../common/errors.js';
import type { HostTopic } from '../../platform/store/journal/types.js';

/** `documented` is what the SysAdm manual says; `stock` is what the TrueOS programs really send and expect. */
export type Dialect = 'documented' | 'stock';

/** What a reply must repeat of its request. */
export interface ReplyAddress {
  readonly namespace: string;
  readonly id: string | number;
}

export function detectDialect(
  setting: Dialect | 'auto',
  origin: string | undefined,
  firstId: unknown,
): Dialect {
  if (setting !== 'auto') return setting;
  return origin === 'sysadm-client' || firstId === 'sysadm_client_identify' ? 'stock' : 'documented';
}

/** 0 to 10, with its category. */
export function formatPriority(priority: number, dialect: Dialect): string {
  const category = ['Information', 'Warning', 'Critical', 'Urgent'][Math.floor(priority / 3)] ?? 'Urgent';
  return `${priority}${dialect === 'stock' ? ' - ' : '/'}${category}`;
}

export function renderReply({ namespace, id }: ReplyAddress, args: unknown): string {
  return JSON.stringify({ namespace, name: 'response', id, args: args ?? {} });
}

export type Failure = Pick<Refusal, 'status' | 'message' | 'extra'>;

export function errorArgs({ status, message, extra }: Failure, dialect: Dialect): object {
  return {
    code: dialect === 'stock' ? String(status) : status,
    message: STATUS_CODES[status],
    detail: message,
    ...extra,
  };
}

export function renderError({ namespace, id }: ReplyAddress, failure: Failure, dialect: Dialect): string {
  return JSON.stringify({
    namespace: dialect === 'stock' ? 'error' : namespace,
    name: 'error',
    id,
    args: errorArgs(failure, dialect),
  });
}

export function renderEvent(topic: HostTopic, args: object, dialect: Dialect): string {
  return dialect === 'stock'
    ? JSON.stringify({ namespace: 'events', name: topic, id: '', args })
    : JSON.stringify({ namespace: 'events', name: topic.replace('-', '_'), id: 'none', args });
}
