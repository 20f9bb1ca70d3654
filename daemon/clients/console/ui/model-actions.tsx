import type { ComponentChildren, VNode } from 'preact';
import { useSession } from '../data/hooks.js';
import { Button } from './button.js';
import { openDialog } from './dialog.js';
import { confirmFirst, type Entries, FormDialog, type FormProps } from './form.js';

interface EditorProps extends Pick<FormProps, 'onInput' | 'children'> {
  /** Such as `snapshot schedule`. */
  readonly noun: string;
  /** The model's collection. */
  readonly path: string;
  /** Absent for a new object. */
  readonly object: { readonly id: number } | undefined;
  readonly fieldsOf: (entries: Entries) => Record<string, unknown>;
  readonly onCreated?: (id: number) => unknown;
}

/** Creates or edits an object. An edit sends only what differs, so it undoes nobody else's. */
export function Editor({ noun, path, object, fieldsOf, onCreated, ...form }: EditorProps): VNode {
  const { client } = useSession();
  const save = async (entries: Entries): Promise<unknown> => {
    const fields = fieldsOf(entries);
    if (object === undefined) {
      const { id } = await client.api<{ id: number }>('PUT', path, fields);
      return onCreated?.(id);
    }
    const before: Readonly<Record<string, unknown>> = object;
    const changed = Object.entries(fields).filter(
      ([name, value]) => JSON.stringify(value) !== JSON.stringify(before[name]),
    );
    return changed.length > 0 && client.api('PATCH', `${path}${object.id}`, Object.fromEntries(changed));
  };
  return (
    <FormDialog
      {...form}
      title={`${object ? 'Edit' : 'New'} ${noun}`}
      submit={object ? 'Save' : 'Create'}
      onSubmit={save}
    />
  );
}

export function NewButton({ dialog, children }: { dialog: VNode; children: string }): VNode {
  return (
    <Button look="primary" icon="plus" onClick={() => openDialog(dialog)}>
      {children}
    </Button>
  );
}

interface EditAndDeleteProps {
  readonly name: string;
  readonly editor: VNode;
  /** Where a DELETE removes it. */
  readonly path: string;
  /** What goes with it, and what stays. */
  readonly consequence: ComponentChildren;
}

export function EditAndDelete({ name, editor, path, consequence }: EditAndDeleteProps): VNode {
  const { client } = useSession();
  const act = (): Promise<unknown> => client.api('DELETE', path);
  return (
    <>
      <Button look="quiet" icon="edit" label={`Edit ${name}`} onClick={() => openDialog(editor)} />
      <Button
        look="quiet"
        icon="remove"
        label={`Delete ${name}`}
        onClick={() => confirmFirst({ title: `Delete ${name}?`, text: consequence, verb: 'Delete', act })}
      />
    </>
  );
}
