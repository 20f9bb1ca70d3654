import type { VNode } from 'preact';
import { Cell, useCell } from '../data/cell.js';
import { Icon } from './icon.js';

const SHOWN_MS = { good: 4000, bad: 15_000 };
const MAX_SHOWN = 3;

interface Toast {
  readonly text: string;
  readonly tone: 'good' | 'bad';
}

const toasts = new Cell<readonly Toast[]>([]);

function remove(gone: Toast): void {
  toasts.set(toasts.value.filter((each) => each !== gone));
}

export function toast(text: string, tone: Toast['tone'] = 'good'): void {
  const added = { text, tone };
  toasts.set([...toasts.value.filter((each) => each.text !== text), added].slice(-MAX_SHOWN));
  setTimeout(() => remove(added), SHOWN_MS[tone]);
}

export function Toasts(): VNode {
  return (
    <div class="toasts" aria-live="polite">
      {useCell(toasts).map((each) => (
        <div key={each.text} class={`toast ${each.tone}`}>
          <span>{each.text}</span>
          <button type="button" class="button quiet" aria-label="Close message" onClick={() => remove(each)}>
            <Icon name="close" />
          </button>
        </div>
      ))}
    </div>
  );
}
