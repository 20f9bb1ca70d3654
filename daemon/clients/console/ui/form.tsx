import type { ComponentChildren, TargetedEvent, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { errorMessage } from '../../../common/errors.js';
import { Button } from './button.js';
import { closeDialog, closerOfDialog, Dialog, type DialogProps, openDialog } from './dialog.js';
import { Notice } from './status.js';

/** What a form's fields hold, by their names. */
export class Entries {
  readonly #data: FormData;

  constructor(form: HTMLFormElement) {
    this.#data = new FormData(form);
  }

  /** As typed, for passwords. */
  exact(name: string): string {
    const value = this.#data.get(name);
    return typeof value === 'string' ? value : '';
  }

  text(name: string): string {
    return this.exact(name).trim();
  }

  number(name: string): number | null {
    return this.text(name) === '' ? null : Number(this.text(name));
  }

  isChecked(name: string): boolean {
    return this.#data.has(name);
  }
}

export interface FormProps {
  readonly submit: string;
  /** A rejection is shown in the form, which keeps what was typed. */
  readonly onSubmit: (entries: Entries) => Promise<unknown>;
  readonly onInput?: (entries: Entries) => void;
  readonly onCancel?: () => void;
  readonly isDangerous?: boolean;
  readonly isBlocked?: boolean;
  readonly children?: ComponentChildren;
}

export function Form(props: FormProps): VNode {
  const { submit, onSubmit, onInput, onCancel, isDangerous, isBlocked, children } = props;
  const [{ isBusy = false, error }, setState] = useState<{ isBusy?: boolean; error?: string }>({});
  const send = (event: TargetedEvent<HTMLFormElement>): void => {
    event.preventDefault();
    if (isBusy || isBlocked) return;
    setState({ isBusy: true });
    onSubmit(new Entries(event.currentTarget)).then(
      () => setState({}),
      (cause: unknown) => setState({ error: errorMessage(cause) }),
    );
  };
  return (
    <form
      onSubmit={send}
      onInput={(event) => onInput?.(new Entries(event.currentTarget))}
      onKeyDown={(event) => {
        if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
        event.preventDefault();
        event.currentTarget.requestSubmit();
      }}
    >
      <div class="fields">{children}</div>
      <footer>
        {error && <Notice tone="bad">{error}</Notice>}
        {onCancel && <Button onClick={onCancel}>Cancel</Button>}
        <button
          class={`button ${isDangerous ? 'danger' : 'primary'}`}
          aria-busy={isBusy}
          aria-disabled={isBusy || isBlocked}
        >
          {submit}
        </button>
      </footer>
    </form>
  );
}

/** Closes when `onSubmit` has succeeded. */
export function FormDialog({ title, isWide, onSubmit, ...form }: DialogProps & FormProps): VNode {
  return (
    <Dialog title={title} isWide={isWide}>
      <Form
        {...form}
        onCancel={closeDialog}
        onSubmit={(entries) => onSubmit(entries).then(closerOfDialog())}
      />
    </Dialog>
  );
}

export interface Question {
  readonly title: string;
  /** What will happen. */
  readonly text: ComponentChildren;
  readonly verb: string;
  readonly act: () => Promise<unknown>;
}

/** Asks before something that cannot be undone. The focus starts on Cancel. */
export function confirmFirst({ title, text, verb, act }: Question): void {
  openDialog(
    <FormDialog title={title} submit={verb} isDangerous onSubmit={act}>
      <p>{text}</p>
    </FormDialog>,
  );
}
