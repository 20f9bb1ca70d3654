import { z } from 'zod';
import { Refusal } from '../../common/errors.js';
import { nearMiss } from '../../common/near-miss.js';
import { type Phrase, phrase, type PhraseValue, quote } from '../../common/phrase.js';
import { fieldsOf } from '../../common/schema-fields.js';

type Issue = z.core.$ZodIssue;

const TYPE_NAMES: Readonly<Record<string, Phrase>> = {
  string: phrase`text`,
  number: phrase`a number`,
  int: phrase`a whole number`,
  boolean: phrase`true or false`,
  array: phrase`a list`,
  object: phrase`a JSON object`,
  record: phrase`a JSON object`,
};

/** Names the field both for people and, as `field`, for programs. */
export function invalidField(path: readonly PropertyKey[], explain: (name: Phrase) => Phrase): Refusal {
  if (path.length === 0) return new Refusal('invalid', explain(phrase`The request body`));
  const field = path.map((step) => String(step).slice(0, 80)).join('.');
  return new Refusal('invalid', explain(phrase`The field ${quote(field)}`), { extra: { field } });
}

function explainBound(issue: z.core.$ZodIssueTooBig | z.core.$ZodIssueTooSmall, name: Phrase): Phrase {
  const isNumber = issue.origin === 'number' || issue.origin === 'int';
  if (issue.code === 'too_big') {
    const most = Number(issue.maximum);
    if (issue.origin === 'string') return phrase`${name} may have at most ${most} characters`;
    if (!isNumber) return phrase`${name} may have at most ${most} entries`;
    return issue.inclusive ? phrase`${name} must be at most ${most}` : phrase`${name} must be below ${most}`;
  }
  const least = Number(issue.minimum);
  if (isNumber) {
    return issue.inclusive
      ? phrase`${name} must be at least ${least}`
      : phrase`${name} must be above ${least}`;
  }
  if (least === 1) return phrase`${name} must not be empty`;
  if (issue.origin === 'string') return phrase`${name} needs at least ${least} characters`;
  return phrase`${name} needs at least ${least} entries`;
}

function explain(issue: Issue, name: Phrase): Phrase {
  if (issue.input === undefined && issue.code !== 'custom') return phrase`${name} is required`;
  switch (issue.code) {
    case 'invalid_type':
      return phrase`${name} must be ${TYPE_NAMES[issue.message] ?? TYPE_NAMES[issue.expected] ?? issue.expected}`;
    case 'too_big':
    case 'too_small':
      return explainBound(issue, name);
    case 'invalid_value':
      return phrase`${name} must be one of: ${issue.values.map(String).join(', ')}`;
    case 'invalid_format':
      return phrase`${name} must have the form ${issue.pattern ?? issue.format}`;
    case 'invalid_key': {
      const [cause] = issue.issues;
      if (cause?.code !== 'too_big' && cause?.code !== 'too_small') return phrase`${name} is not a valid key`;
      return phrase`${name} is not valid: ${explainBound(cause, phrase`Its name`)}`;
    }
    case 'custom': {
      const expected = issue.params?.expected as PhraseValue | undefined;
      if (expected !== undefined) return phrase`${name} must be ${expected}`;
      return phrase`${name} is not valid: ${issue.message}`;
    }
    default:
      return phrase`${name} is not valid`;
  }
}

/** An issue does not name its schema, so what `explain` needs of that goes into the message. */
function noteSchema({ code, inst }: z.core.$ZodRawIssue): string | undefined {
  if (code === 'unrecognized_keys') return Object.keys(fieldsOf(inst as z.core.$ZodType)).join(', ');
  const isInt = inst instanceof z.ZodNumber && inst.format?.includes('int') === true;
  return code === 'invalid_type' && isInt ? 'int' : undefined;
}

/** For a `z.strictObject`. */
function unknownField({
  path,
  keys: [typed = ''],
  message: known,
}: z.core.$ZodIssueUnrecognizedKeys): Refusal {
  const meant = nearMiss(typed, known.split(', '));
  return invalidField([...path, typed], (name) =>
    meant === undefined
      ? phrase`${name} is not known; the known ones are ${known}`
      : phrase`${name} is not known; did you mean ${meant}?`,
  );
}

/** Returns the checked value, or throws a 400 about the first thing wrong with it. */
export function checkInput<Output>(schema: z.ZodType<Output>, input: unknown): Output {
  const result = schema.safeParse(input, { reportInput: true, error: noteSchema });
  if (result.success) return result.data;
  const { issues } = result.error;
  const unknown = issues.find((one) => one.code === 'unrecognized_keys');
  if (unknown !== undefined) throw unknownField(unknown);
  const [issue] = issues as [Issue];
  throw invalidField(issue.path, (name) => explain(issue, name));
}
