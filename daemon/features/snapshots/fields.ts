import { z } from 'zod';
import { type Phrase, phrase } from '../../common/phrase.js';
import { HOST_PATTERN, USER_PATTERN } from '../../platform/host/ssh/connection.js';
import { isComponent, isDatasetName, MAX_NAME_LENGTH } from '../../platform/host/zfs/names.js';
import { RULES } from './retention.js';
import { normalizeFrequency } from '../scheduling/frequency.js';
import { MAX_EXPRESSION_LENGTH } from '../scheduling/cron.js';

// The values that both servers take.

export const MAX_KEPT = 1_000_000;
const MAX_EXCLUSIONS = 1000;
const MIN_BANDWIDTH = 16 * 1024;

function expecting(expected: Phrase): { message: string; params: { expected: Phrase } } {
  return { message: `must be ${expected.template}`, params: { expected } };
}

const name = z.string().max(MAX_NAME_LENGTH);

export const datasetName = name.refine(
  isDatasetName,
  expecting(phrase`a dataset name such as tank/home, of letters, digits, spaces and _ - . :`),
);

export const poolName = name.refine(
  (text) => isDatasetName(text) && !text.includes('/'),
  expecting(phrase`the name of a pool`),
);

export const snapshotLabel = name.refine(
  isComponent,
  expecting(phrase`the part of a snapshot's name after the @, of letters, digits, spaces and _ - . :`),
);

export const labelPattern = name.refine(
  (text) => isComponent(text.replace(/[*?]/g, 'x')),
  expecting(phrase`a pattern for the part of a name after the @, such as autosnap_*`),
);

const singleLine = (maxLength: number): z.ZodString =>
  z
    .string()
    .max(maxLength)
    .refine(
      (text) => !/[\p{Cc}\u2028\u2029]/u.test(text),
      expecting(phrase`one line without control characters`),
    );

export const comment = singleLine(250);
export const password = singleLine(1000);
export const frequency = z.string().overwrite(normalizeFrequency).min(1).max(MAX_EXPRESSION_LENGTH);

const isPattern = (text: string): boolean => /^[\w.: /*?-]+$/.test(text) && /[*?]/.test(text);
const isPropertyTest = (text: string): boolean => /^[a-z\d][a-z\d_.-]*:[a-z\d_.:-]*=[ -~]+$/.test(text);

export const exclusions = z
  .array(
    name.refine(
      (text) => isDatasetName(text) || isPattern(text) || isPropertyTest(text),
      expecting(
        phrase`a dataset name such as tank/tmp, a pattern such as */cache, or a user property with its value such as com.sun:auto-snapshot=false`,
      ),
    ),
  )
  .max(MAX_EXCLUSIONS);

const kept = z.int().min(0).max(MAX_KEPT).optional();

/** Strict, since a misspelt tier would destroy what it was meant to keep. */
export const retention = z
  .looseObject({ last: kept, hourly: kept, daily: kept, weekly: kept, monthly: kept, yearly: kept })
  .refine(
    (rules) =>
      Object.keys(rules).every((rule) => RULES.some((known) => known === rule)) &&
      RULES.some((rule) => rules[rule]),
    expecting(
      phrase`counts under last, hourly, daily, weekly, monthly or yearly, at least one of them above 0`,
    ),
  );

export const targetRetention = z.union([z.enum(['all', 'source']), retention]);
export const bandwidthLimit = z
  .int()
  .min(MIN_BANDWIDTH)
  .max(2 ** 40);

export const sshHost = z
  .string()
  .refine((text) => HOST_PATTERN.test(text), expecting(phrase`a host name or an IP address`));
export const sshUser = z
  .string()
  .refine((text) => USER_PATTERN.test(text), expecting(phrase`the name of an account`));
export const sshPort = z.int().min(1).max(65_535);
export const fingerprint = z
  .string()
  .refine(
    (text) => /^SHA256:[a-z\d+/]{43}$/i.test(text),
    expecting(phrase`a SHA256 fingerprint as ssh-keygen -l prints it`),
  );
