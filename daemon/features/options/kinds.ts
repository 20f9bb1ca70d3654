import { refuseAmbiguousZone } from '../../common/ambiguous-zones.js';
import { Refusal } from '../../common/errors.js';
import { LANGUAGES } from '../../common/languages.js';
import { isTimeZone } from '../../common/local-time.js';
import { type Phrase, phrase, quote } from '../../common/phrase.js';

export const OPTION_KINDS = ['str', 'int', 'float', 'bool', 'password'] as const;

export type OptionKind = (typeof OPTION_KINDS)[number];

export type OptionValue = string | number | boolean;

/** As listeners see it: a password is `true`, and a cleared option has neither value nor kind. */
export interface Option {
  readonly key: string;
  readonly value: OptionValue | null;
  readonly kind: OptionKind | null;
}

interface Rule {
  readonly expected: Phrase;
  allows(value: OptionValue): boolean;
}

const KIND_RULES: Readonly<Record<OptionKind, Rule>> = {
  str: { expected: phrase`text`, allows: (value) => typeof value === 'string' },
  int: { expected: phrase`a whole number`, allows: Number.isSafeInteger },
  float: { expected: phrase`a number`, allows: Number.isFinite },
  bool: { expected: phrase`true or false`, allows: (value) => typeof value === 'boolean' },
  password: {
    expected: phrase`text that is not empty`,
    allows: (value) => typeof value === 'string' && value !== '',
  },
};

/** The options that the daemon acts on. All are text. */
const BUILT_IN_RULES = new Map<string, Rule>([
  [
    'timezone',
    { expected: phrase`an IANA name such as Europe/Berlin`, allows: (value) => isTimeZone(String(value)) },
  ],
  [
    'language',
    { expected: phrase`en, es, de or it`, allows: (value) => LANGUAGES.some((known) => known === value) },
  ],
]);

function kindOfValue(value: OptionValue): OptionKind {
  if (typeof value === 'number') return Number.isSafeInteger(value) ? 'int' : 'float';
  return typeof value === 'string' ? 'str' : 'bool';
}

/** A name that speaks of a password makes one, so that a forgotten `kind` cannot publish it. */
function kindOfKey(key: string): OptionKind | undefined {
  if (BUILT_IN_RULES.has(key)) return 'str';
  return /(^|[_.-])password$/i.test(key) ? 'password' : undefined;
}

/** The kind that an option gets. It keeps the one it has unless another is asked for, and the value must fit. */
export function chooseKind(
  key: string,
  value: OptionValue,
  asked?: OptionKind,
  stored?: OptionKind,
): OptionKind {
  const fixed = kindOfKey(key);
  if (fixed !== undefined && asked !== undefined && asked !== fixed) {
    throw new Refusal('invalid', phrase`The kind of the option ${quote(key)} is always ${fixed}`, {
      extra: { field: 'kind' },
    });
  }
  if (key === 'timezone') refuseAmbiguousZone(String(value), 'value');
  const kind = fixed ?? asked ?? stored ?? kindOfValue(value);
  const broken = [KIND_RULES[kind], BUILT_IN_RULES.get(key)].find((rule) => rule?.allows(value) === false);
  if (broken === undefined) return kind;
  throw new Refusal('invalid', phrase`The value of the option ${quote(key)} must be ${broken.expected}`, {
    extra: { field: 'value' },
  });
}
