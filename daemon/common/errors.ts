import { type Phrase, renderPhrase } from './phrase.js';

/** Both protocols number their errors as HTTP does. */
export const REFUSAL_STATUS = {
  invalid: 400,
  unauthenticated: 401,
  forbidden: 403,
  notFound: 404,
  wrongMethod: 405,
  conflict: 409,
  gone: 410,
  tooLarge: 413,
  outOfRange: 416,
  failedDependency: 424,
  tooMany: 429,
  notImplemented: 501,
  unavailable: 503,
} as const;

export type RefusalKind = keyof typeof REFUSAL_STATUS;

/** A request that we turn down on purpose. Its text is shown to the caller, so it holds no secret. */
export class Refusal extends Error {
  override readonly name = 'Refusal';
  readonly status: number;
  /** Further fields of the error reply, such as `allowed`. */
  readonly extra: Readonly<Record<string, unknown>>;

  constructor(
    readonly kind: RefusalKind,
    readonly text: Phrase | string,
    options: { cause?: unknown; extra?: Record<string, unknown> } = {},
  ) {
    super(renderPhrase(text), { cause: options.cause });
    this.status = REFUSAL_STATUS[kind];
    this.extra = options.extra ?? {};
  }
}

/** A problem that the operator can fix. The command prints its message as one line and exits with 1. */
export class SetupError extends Error {
  override readonly name = 'SetupError';
}

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system or database error. */
export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}
