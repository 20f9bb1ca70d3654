import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { formatBytes } from '../../../../common/human.js';
import { DeckhandError } from '../../../library/errors.js';
import { useQuery, useSession } from '../../data/hooks.js';
import type { ReplaceOptions } from '../../data/models.js';
import { closeDialog, closerOfDialog, Dialog } from '../../ui/dialog.js';
import { type Choices, SelectField, TextField } from '../../ui/fields.js';
import { type Entries, Form } from '../../ui/form.js';
import { Facts } from '../../ui/layout.js';
import { Notice, When } from '../../ui/status.js';

const OTHER = 'other';
/** So that a disk which is plugged in now shows by itself. */
const POLL_SECONDS = 5;

function deviceChoices({ unused }: ReplaceOptions): Choices {
  const choices = unused
    .filter(({ large_enough }) => large_enough)
    .map(({ path, kind, model, serial, size_bytes, contents }) => {
      const name = kind === 'partition' || serial === '' ? path : `${serial}, ${model}`;
      const notes = [kind === 'hot_spare' && 'hot spare', contents && `holds ${contents}`].filter(Boolean);
      return [path, [name, formatBytes(size_bytes), ...notes].join(', ')] as const;
    });
  return [['', 'Choose…'], ...choices, [OTHER, 'Another disk, partition or file…']];
}

function spareChoices({ spares }: ReplaceOptions): Choices {
  const choices = (spares ?? [])
    .filter(({ large_enough }) => large_enough !== false)
    .map(({ item_id, point_id, item, point, quantity, large_enough }) => {
      const label = `${item}: ${quantity} at ${point}${large_enough ? '' : ' (size unknown)'}`;
      return [`${item_id} ${point_id}`, label] as const;
    });
  return [['', 'None'], ...choices];
}

function describeRest(all: readonly { large_enough: boolean | null }[], nothing: string): string | undefined {
  const small = all.filter(({ large_enough }) => large_enough === false).length;
  return small > 0 ? `Too small, and so not listed: ${small}.` : all.length === 0 ? nothing : undefined;
}

function ReplaceForm({ pool, options }: { pool: string; options: ReplaceOptions }): VNode {
  const { client } = useSession();
  const { device, disk, needed_bytes: needed, spares, unused, boot_steps: steps } = options;
  const [choice, setChoice] = useState('');
  const [holdsData, setHoldsData] = useState(false);
  const replace = async (entries: Entries): Promise<void> => {
    const close = closerOfDialog();
    const [item_id, point_id] = entries.text('spare').split(' ').filter(Boolean).map(Number);
    try {
      await client.api('POST', `/api/pools/${encodeURIComponent(pool)}/replace`, {
        old_device: device,
        new_device: choice === OTHER ? entries.text('path') : choice,
        force_serial: entries.text('serial') || undefined,
        item_id,
        point_id,
      });
    } catch (error) {
      if (reasonOf(error) === 'holds_data') setHoldsData(true);
      throw error;
    }
    close();
  };
  return (
    <Form submit="Replace" onSubmit={replace} onCancel={closeDialog}>
      <Facts
        facts={{
          'Serial number': disk?.serial || 'Not known',
          Model: disk?.model,
          Slot: disk?.slot,
          'Size needed': needed !== null && formatBytes(needed),
        }}
      />
      {steps.length > 0 && (
        <Notice tone="warn">
          {steps.map((step) => (
            <p>{step}</p>
          ))}
        </Notice>
      )}
      <SelectField
        label="Spare from stock"
        name="spare"
        choices={spareChoices(options)}
        hint={
          spares
            ? (describeRest(spares, 'The inventory has no item of the type disk in stock.') ??
              'Its stock goes down by one.')
            : 'The stock cannot be read just now.'
        }
      />
      <SelectField
        label="New disk"
        name="device"
        required
        choices={deviceChoices(options)}
        hint={describeRest(
          unused,
          'The host sees no unused disk. One that you plug in shows here by itself.',
        )}
        onChange={(value) => {
          setChoice(value);
          setHoldsData(false);
        }}
      />
      {choice === OTHER && <TextField label="Path" name="path" required placeholder="/dev/disk/by-id/…" />}
      {holdsData && (
        <TextField
          label="Serial number of the new disk"
          name="serial"
          hint="Typing it agrees to lose all that the new disk holds. For one without a serial number, type its path."
        />
      )}
    </Form>
  );
}

function reasonOf(error: unknown): unknown {
  return error instanceof DeckhandError ? error.reply.reason : undefined;
}

export function ReplaceDialog({ pool, device }: { pool: string; device: string }): VNode {
  const path =
    `/api/pools/${encodeURIComponent(pool)}/replace_options?device=${encodeURIComponent(device)}` as const;
  const loaded = useQuery(path, { staleOn: ['InventoryPoint'], everySeconds: POLL_SECONDS });
  return (
    <Dialog title={`Replace ${device}`}>
      <When loaded={loaded}>{(options) => <ReplaceForm pool={pool} options={options} />}</When>
    </Dialog>
  );
}
