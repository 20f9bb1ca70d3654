import { moment } from '../../../common/local-time.js';
import { type Phrase, phrase, quote } from '../../../common/phrase.js';
import { alertKey } from '../../alerts/keys.js';
import type { BuiltInAlert } from '../../alerts/types.js';
import { describeOutput } from '../failure-alert.js';
import type { Check } from './types.js';

export function checkAlertKey({ id }: Check): string {
  return alertKey('CheckAlert', { id });
}

function at(seconds: number): Phrase {
  return moment(new Date(seconds * 1000));
}

function base(check: Check): Omit<BuiltInAlert, 'message'> {
  const { name } = check.definition;
  return {
    key: checkAlertKey(check),
    severity: 'WARNING',
    cause: check.status.state,
    recovery: phrase`${quote(name)} has checked in again`,
    data: { check_id: check.id, name },
  };
}

function describeLastSuccess({ status: { last_success: time } }: Check): Phrase {
  return time === null
    ? phrase`It has never reported a success.`
    : phrase`Its last success was at ${at(time)}.`;
}

export function lateAlert(check: Check, expected: number): BuiltInAlert {
  const started = check.status.started_at;
  return {
    ...base(check),
    message: phrase`${quote(check.definition.name)} has not checked in`,
    details: [
      started === null
        ? phrase`It was expected at ${at(expected)}.`
        : phrase`It started at ${at(started)}, and has not reported its end.`,
      describeLastSuccess(check),
    ],
  };
}

export function failedAlert(check: Check): BuiltInAlert {
  const { last_exit_code: code, last_output: output, last_ping: time } = check.status;
  return {
    ...base(check),
    message: phrase`${quote(check.definition.name)} reported a failure`,
    details: [
      ...(code === null ? [] : [phrase`Its exit code was ${code}.`]),
      ...describeOutput(output),
      describeLastSuccess(check),
    ],
    occurrence: String(time),
  };
}
