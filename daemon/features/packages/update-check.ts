import type { CheckOutputs, Findings } from '../../platform/host/packages/findings.js';
import { BASE_UPDATER } from '../../platform/host/packages/pkg.js';
import { readEndOfLife } from '../../platform/host/packages/reports.js';
import type { PackageManager } from '../../platform/host/packages/types.js';
import type { Job, Output } from '../jobs/types.js';

const FRESH_MS = 12 * 3_600_000;
const FAILURE_FRESH_MS = 5 * 60_000;
const MAX_DETAILS_CHARACTERS = 128 * 1024;

export const UPDATE_STATES = [
  'updatesavailable',
  'noupdates',
  'checkfailed',
  'rebootrequired',
  'checkingforupdates',
  'updaterunning',
  'notchecked',
] as const;

export type UpdateState = (typeof UPDATE_STATES)[number];

/** The stored result of a check for updates. */
export interface Check {
  readonly status: 'updatesavailable' | 'noupdates' | 'checkfailed';
  readonly details: string;
  readonly checkedAt: number;
  /** The release, if it gets no more security fixes. */
  readonly endOfLife?: string;
  readonly jobId?: number;
  /** Why it failed. */
  readonly error?: string;
  /** Absent after a failure, and in what older versions stored. */
  readonly findings?: Findings;
}

/** Small enough for an event. */
export interface UpdateSummary {
  readonly status: UpdateState;
  readonly checkedAt?: number;
  readonly base?: string | null;
  readonly packages?: number;
  readonly securityFixes?: number;
}

export function isFresh({ status, checkedAt }: Check): boolean {
  return Math.abs(Date.now() - checkedAt) < (status === 'checkfailed' ? FAILURE_FRESH_MS : FRESH_MS);
}

export function baseOutput(job: Job, outputs: readonly Output[]): Output | undefined {
  return outputs.find(({ step }) => job.commands[step]?.includes(BASE_UPDATER));
}

function describeFailure({ outcome }: Job, { plan }: CheckOutputs): string {
  if (outcome !== 'failed') return `The check ${outcome === 'timed_out' ? 'timed out' : `was ${outcome}`}`;
  return plan.trim().split('\n').slice(-3).join('\n').slice(-1000) || 'The check failed without a message';
}

export function readCheck(manager: PackageManager, job: Job, outputs: readonly Output[]): Check {
  const all = outputs.map(({ text }) => text).join('');
  const printed = { all, plan: outputs.at(-1)?.text ?? '', base: baseOutput(job, outputs)?.text };
  const details = all.slice(-MAX_DETAILS_CHARACTERS);
  const check = { details, checkedAt: Date.now(), endOfLife: readEndOfLife(all), jobId: job.id };
  if (job.outcome !== 'succeeded')
    return { ...check, status: 'checkfailed', error: describeFailure(job, printed) };
  const findings = manager.readCheck(printed);
  if (findings.error !== null) return { ...check, status: 'checkfailed', error: findings.error };
  const isWaiting = findings.packages.length > 0 || findings.base !== null;
  return { ...check, status: isWaiting ? 'updatesavailable' : 'noupdates', findings };
}

/** Older versions stored the output alone. */
export function withFindings(manager: PackageManager, check: Check): Check {
  const { status, details, findings } = check;
  if (findings !== undefined || status === 'checkfailed') return check;
  const base = details.includes('as part of updating to') ? details : undefined;
  return { ...check, findings: manager.readCheck({ all: details, plan: details, base }) };
}

/** A patch of the base system counts as one, since freebsd-update gives only advisories and errata. */
export function countSecurityFixes({ packages, base }: Findings): number {
  return packages.filter(({ security }) => security).length + (base === null ? 0 : 1);
}

export function summarize(status: UpdateState, check: Check | undefined): UpdateSummary {
  const findings = check?.findings;
  return {
    status,
    checkedAt: check?.checkedAt,
    ...(findings && {
      base: findings.base,
      packages: findings.packages.length,
      securityFixes: countSecurityFixes(findings),
    }),
  };
}
