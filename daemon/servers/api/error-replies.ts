import type { Logger } from 'pino';
import { errorCode, Refusal } from '../../common/errors.js';
import { isTimeZone } from '../../common/local-time.js';
import { phrase } from '../../common/phrase.js';
import type { HttpRequest, HttpResponse } from '../../platform/net/types.js';
import type { Options } from '../../features/options/types.js';
import { asRefusal } from '../../platform/store/outage.js';
import { Locale } from './locale.js';
import { chooseLanguage } from './negotiate.js';
import { refusalReply } from './replies.js';
import { supportFile } from './support-file.js';

const NUMBER_OUT_OF_RANGE = '22003';

function refusalFor(error: unknown): Refusal | undefined {
  if (errorCode(error) !== NUMBER_OUT_OF_RANGE) return asRefusal(error);
  return new Refusal('invalid', phrase`A number in the request is out of range`);
}

/** Answers for whatever a handler threw, in the caller's language and format. */
export class ErrorReplies {
  readonly #options: Options;
  readonly #log: Logger;

  constructor(options: Options, log: Logger) {
    this.#options = options;
    this.#log = log;
  }

  async reply({ headers }: HttpRequest, error: unknown, route: string): Promise<HttpResponse> {
    const refusal = refusalFor(error);
    // Looking up a zone takes time, which a caller with no key does not get to spend.
    const asked = refusal?.kind === 'unauthenticated' ? undefined : headers['x-timezone'];
    const timeZone = asked !== undefined && isTimeZone(asked) ? asked : this.#options.timezone;
    const locale = await Locale.of(chooseLanguage(headers['accept-language']), timeZone);
    if (refusal !== undefined) return refusalReply(refusal, headers.accept, locale);

    const { reference, response } = supportFile(error, route, locale);
    this.#log.error({ err: error, reference, route }, 'A request failed');
    return response;
  }
}
