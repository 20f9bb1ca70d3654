import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef } from 'preact/hooks';
import { Cell, useCell } from '../data/cell.js';
import { useSession } from '../data/hooks.js';
import { useHosts } from '../data/hosts.js';
import { Button } from './button.js';

const shown = new Cell<{ readonly content: VNode; readonly key: number } | undefined>(undefined);
let opened = 0;

/** `content` is a `Dialog`, or a component that draws one. It takes the place of any that is open. */
export function openDialog(content: VNode): void {
  shown.set({ content, key: ++opened });
}

export function closeDialog(): void {
  shown.set(undefined);
}

/** Returns a function that closes the dialog which is open now, and leaves a later one alone. */
export function closerOfDialog(): () => void {
  const mine = shown.value;
  return () => shown.value === mine && closeDialog();
}

export function DialogHost(): VNode {
  const current = useCell(shown);
  useEffect(() => {
    addEventListener('hashchange', closeDialog);
    return () => {
      removeEventListener('hashchange', closeDialog);
      closeDialog();
    };
  }, []);
  return <div key={current?.key}>{current?.content}</div>;
}

export interface DialogProps {
  readonly title: string;
  readonly isWide?: boolean;
  readonly children?: ComponentChildren;
}

/** The browser's own modal, which holds the focus, closes on Escape and gives the focus back. */
export function Dialog({ title, isWide, children }: DialogProps): VNode {
  const { machineId, isOfOneHost } = useSession();
  const hosts = useHosts();
  const host = isOfOneHost && hosts.length > 1 && hosts.find(({ id }) => id === machineId);
  const element = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const dialog = element.current;
    dialog?.showModal();
    dialog?.querySelector<HTMLElement>('input:enabled, select:enabled, textarea, footer button')?.focus();
    return () => dialog?.close();
  }, []);
  return (
    <dialog
      ref={element}
      class={isWide ? 'wide' : ''}
      aria-labelledby="dialog-title"
      onClose={closerOfDialog()}
    >
      <header>
        <h2 id="dialog-title">{title}</h2>
        {host && <span class="on-host">on {host.name}</span>}
        <Button look="quiet" icon="close" label="Close" onClick={closeDialog} />
      </header>
      {children}
    </dialog>
  );
}
