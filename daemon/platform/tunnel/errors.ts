import { STATUS_CODES } from 'node:http';
import type { Refusal } from '../../common/errors.js';
import { type Envelope, renderEnvelope } from './protocol.js';

/** A refusal as a SysAdm error reply. */
export function renderRefusal(refusal: Refusal, request?: Pick<Envelope, 'namespace' | 'id'>): string {
  const { status: code, message: detail, extra } = refusal;
  const args = { code, message: STATUS_CODES[code], detail, ...extra };
  return renderEnvelope(request?.namespace ?? 'rpc', 'error', request?.id ?? '', args);
}
