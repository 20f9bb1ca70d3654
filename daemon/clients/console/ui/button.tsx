import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { errorMessage } from '../../../common/errors.js';
import { Icon, type IconName } from './icon.js';
import { toast } from './toasts.js';

interface ButtonProps {
  /** While a promise that it returns is open the button is busy, and a rejection is shown. */
  readonly onClick: () => unknown;
  readonly look?: 'primary' | 'danger' | 'quiet';
  readonly icon?: IconName;
  /** The name of a button that shows only an icon. */
  readonly label?: string;
  /** Shown after success. */
  readonly done?: string;
  readonly disabled?: boolean;
  readonly children?: ComponentChildren;
}

export function showFailure(error: unknown): void {
  toast(errorMessage(error), 'bad');
}

export function Button({ onClick, look, icon, label, done, disabled, children }: ButtonProps): VNode {
  const [isBusy, setBusy] = useState(false);
  const click = (): void => {
    if (isBusy || disabled) return;
    const result = onClick();
    if (!(result instanceof Promise)) return;
    setBusy(true);
    void result.then(() => done && toast(done), showFailure).finally(() => setBusy(false));
  };
  // Not `disabled`, which would take the keyboard's focus away.
  return (
    <button
      type="button"
      class={`button ${look ?? ''}`}
      aria-label={label}
      title={label}
      aria-busy={isBusy}
      aria-disabled={isBusy || disabled}
      onClick={click}
    >
      {icon && <Icon name={icon} />}
      {children}
    </button>
  );
}
