export { type Identity, readIdentity } from '../../platform/tunnel/identity.js';
export type * from './api-types.js';
export {
  type BridgeDialer,
  type BridgeDialerOptions,
  createBridgeDialer,
  TUNNEL_LOGIN,
} from './bridge-dialer.js';
export { DeckhandClient, type RequestOptions } from './client.js';
export { type ClientOptions, createClient } from './connect.js';
export { DeckhandError, UntrustedServer } from './errors.js';
export { followJob, type FollowOptions, type OutputHandler } from './follow-job.js';
export type { Credentials } from './login.js';
export type * from './messages.js';
export type { BodyOf, Method, ReplyOf } from './operations.js';
export type { Dialer } from './node-transport.js';
export type { EventStream, StreamOptions } from './stream.js';
export { readText, type Transport, type TransportResponse } from './transport.js';
