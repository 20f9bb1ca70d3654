import type { ComponentChildren, VNode } from 'preact';
import { useCell } from '../data/cell.js';
import { useSession } from '../data/hooks.js';
import type { Loaded } from '../data/loader.js';
import { Icon, type IconName } from './icon.js';

export type Tone = 'good' | 'warn' | 'bad' | 'busy' | 'plain';

interface Toned {
  readonly tone: Tone;
  readonly children: ComponentChildren;
}

export function Badge({ tone, children }: Toned): VNode {
  return <span class={`badge ${tone}`}>{children}</span>;
}

export function Notice({ tone, children }: Toned): VNode {
  return (
    <div class={`notice ${tone}`} role={tone === 'bad' ? 'alert' : undefined}>
      {children}
    </div>
  );
}

export const NEARLY_FULL_PERCENT = 80;

function toneOfFullness(percent: number): Tone {
  if (percent > 90) return 'bad';
  return percent > NEARLY_FULL_PERCENT ? 'warn' : 'busy';
}

/** A bar of how full something is, or with `isProgress` how far along. */
export function Meter(props: { label: string; percent: number; isProgress?: boolean }): VNode {
  const { label, isProgress } = props;
  const percent = Math.min(100, Math.max(0, props.percent));
  const role = isProgress ? ({ role: 'progressbar' } as const) : ({ role: 'meter' } as const);
  return (
    <div
      {...role}
      class={`meter ${isProgress ? 'busy' : toneOfFullness(percent)}`}
      aria-label={label}
      aria-valuenow={Math.round(percent)}
    >
      <div style={{ width: `${percent}%` }} />
    </div>
  );
}

interface EmptyProps {
  readonly icon: IconName;
  readonly title: string;
  readonly action?: ComponentChildren;
  readonly children?: ComponentChildren;
}

/** Says why there is nothing, and what to do about it. */
export function Empty({ icon, title, action, children }: EmptyProps): VNode {
  return (
    <div class="empty">
      <Icon name={icon} />
      <strong>{title}</strong>
      {children && <p>{children}</p>}
      {action}
    </div>
  );
}

/** Draws what has been read, or else why it is not there yet. */
export function When<Data>(props: {
  loaded: Loaded<Data>;
  children: (data: Data) => ComponentChildren;
}): VNode {
  const { data, error } = props.loaded;
  const isLinkUp = useCell(useSession().live.outage)?.isTotal !== true;
  if (data !== undefined) {
    return (
      <>
        {error !== undefined && isLinkUp && <Notice tone="warn">This may be out of date. {error}</Notice>}
        {props.children(data)}
      </>
    );
  }
  return error === undefined ? <p class="loading">Loading…</p> : <Notice tone="bad">{error}</Notice>;
}
