import type { z } from 'zod';
import type { AuditHints } from '../../features/audit/types.js';
import type { Caller } from '../../features/auth/caller.js';
import type { Level } from '../../common/levels.js';
import type { RefusalKind } from '../../common/errors.js';
import type { HttpRequest, HttpResponse } from '../../platform/net/types.js';
import type { Locale } from './locale.js';

export type Method = 'GET' | 'PUT' | 'POST' | 'PATCH' | 'DELETE';

/** `{id:int}` in a path gives a number, and `{key}` a decoded string. */
export type PathParams<Path extends string> = Path extends `${string}{${infer Name}}${infer Rest}`
  ? (Name extends `${infer Int}:int` ? Record<Int, number> : Record<Name, string>) & PathParams<Rest>
  : unknown;

export interface RequestContext {
  readonly caller: Caller;
  /** The language and time zone of this request. */
  readonly locale: Locale;
  /** For headers such as Range, and for `body(limit)` on a route that declares `accepts`. */
  readonly request: HttpRequest;
  /** Writes a warning to the daemon's log. */
  readonly warn: (message: string) => void;
}

export interface RouteInput<Params, Query, Body> extends RequestContext {
  readonly params: Params;
  readonly query: Query;
  readonly body: Body;
}

/** An answer that is not plain JSON: a file, a stream, or anything with its own status or headers. */
export class RawReply {
  constructor(readonly response: HttpResponse) {}
}

type Frozen<Value> = unknown extends Value
  ? Value
  : Value extends object
    ? { readonly [Key in keyof Value]: Frozen<Value[Key]> }
    : Value;

/** What a schema describes, or a finished reply. */
export type Answer<Reply> = Frozen<Reply> | RawReply;

export interface RouteAuditHints<Input> extends AuditHints<Input> {
  /** The values before the change, where GET at the route's path does not give them. */
  old?(input: Input): object | undefined | Promise<object | undefined>;
}

/**
 * Without this, a route acts on the host that serves it, which a request may name. A function finds the machine that
 * owns the object in the path, and the request goes there; it gives undefined if there is no such object. `fleet` is
 * for data that all hosts share. `none` refuses a request that names a host.
 */
export type RouteHost<Params> =
  | 'fleet'
  | 'none'
  | { find(input: { readonly params: Params }): number | undefined | Promise<number | undefined> }['find'];

/** One endpoint. The choice of the host, the permission check, the input check, the audit record and the OpenAPI document all come from this. */
export interface Route<
  Path extends string = string,
  Query = unknown,
  Body = unknown,
  Params = unknown,
  Reply = unknown,
> {
  readonly method: Method;
  /** In full, such as `/api/inventory/{id:int}/import`. A fixed segment wins over a parameter. */
  readonly path: Path;
  readonly level: Level;
  readonly summary: string;
  readonly host?: RouteHost<Params>;
  /** An object that was read, with its id, makes a copy here: its `machine_id` only says where it was read. */
  readonly takesCopies?: true;
  /** Its answer is a stream without an end, which is cut when the caller's login is revoked. */
  readonly isEndless?: true;
  /** An object of strings; fields.ts has the pieces. */
  readonly query?: z.ZodType<Query>;
  /** A JSON body. */
  readonly body?: z.ZodType<Body>;
  /** Reshapes the parsed JSON before `body` checks it. */
  prepareBody?(json: unknown, context: RequestContext): unknown;
  /** Media types of a body that the handler reads itself, with `request.body(limit)`. */
  readonly accepts?: readonly string[];
  /** Of a success: 200 with a `response` or `produces`, else 204, unless given. */
  readonly status?: number;
  /** Describes the JSON answer. The compiler and the tests hold the handler to it; the daemon does not spend time on that. */
  readonly response?: z.ZodType<Reply>;
  /** Media types of a `RawReply`. */
  readonly produces?: readonly string[];
  /** Further statuses of a `RawReply`, such as 206. */
  readonly otherStatuses?: readonly number[];
  /** What the handler may throw besides 400, 401, 403, 413, 503 and, with a path parameter, 404. */
  readonly refusals?: readonly RefusalKind[];
  /** `false` for a route that only reads although it is no GET. Any other is recorded, with or without hints. */
  readonly audit?: false | RouteAuditHints<RouteInput<Params, Query, Body>>;
  /** Returns the JSON answer, nothing, or a `RawReply`. */
  handle(input: RouteInput<Params, Query, Body>): Answer<NoInfer<Reply>> | Promise<Answer<NoInfer<Reply>>>;
}

/** Ties the types of the handler's input and answer to the path and the schemas. */
export function route<Path extends `/api/${string}`, Query = undefined, Body = undefined, Reply = unknown>(
  declaration: Route<Path, Query, Body, PathParams<Path>, Reply>,
): Route {
  return declaration as Route;
}

export function changesSomething({ method, path, audit }: Route): boolean {
  return method !== 'GET' && audit !== false && !path.endsWith('/dry_run');
}

export function successStatus({ status, response, produces }: Route): number {
  return status ?? (response === undefined && produces === undefined ? 204 : 200);
}

/** A Content-Disposition header that is safe for any file name (RFC 6266). */
export function attachment(fileName: string): string {
  const plain = fileName.replace(/[^\w .+-]/g, '_');
  if (plain === fileName) return `attachment; filename="${plain}"`;
  const encoded = Buffer.from(fileName).toString('hex').replace(/../g, '%$&');
  return `attachment; filename="${plain}"; filename*=UTF-8''${encoded}`;
}

export function download(fileName: string, mediaType: string, body: HttpResponse['body']): RawReply {
  const headers = { 'content-type': mediaType, 'content-disposition': attachment(fileName) };
  return new RawReply({ status: 200, headers, body });
}
