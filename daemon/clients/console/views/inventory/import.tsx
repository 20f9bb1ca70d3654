import type { VNode } from 'preact';
import { useMemo, useRef, useState } from 'preact/hooks';
import { readText } from '../../../library/transport.js';
import { formatBytes } from '../../../../common/human.js';
import { MAX_FILE_BYTES } from '../../../../common/inventory-limits.js';
import { useQuery, useSession } from '../../data/hooks.js';
import { type InventoryPoint, MODEL_PATHS } from '../../data/models.js';
import { type QueryValues, withQuery } from '../../data/query-string.js';
import { Dialog } from '../../ui/dialog.js';
import { CheckField, SelectField, TextField } from '../../ui/fields.js';
import { type Entries, FormDialog } from '../../ui/form.js';
import { Notice, When } from '../../ui/status.js';
import { count } from '../../ui/text.js';
import { toast } from '../../ui/toasts.js';
import { CHOICE_LABELS, choicesOf, ImportChoices, type Offered, offeredBy } from './import-choices.js';
import { type ImportPlan, ImportPreview } from './import-preview.js';

const TYPING_PAUSE_MS = 300;

const LABELS = {
  create_missing: 'Create the items that are not known yet',
  duplicates: 'Add up rows of the same item',
  ...CHOICE_LABELS,
  encoding: 'Encoding',
  decimal: 'Decimal mark',
};

interface Props {
  readonly point: InventoryPoint;
  readonly file: File;
}

function ImportOptions(): VNode {
  return (
    <>
      {useSession().can('plan') && <CheckField label={LABELS.create_missing} name="create_missing" />}
      <CheckField label={LABELS.duplicates} name="sum" />
      <details>
        <summary>Encoding and decimal mark</summary>
        <div class="columns">
          <TextField
            label={LABELS.encoding}
            name="encoding"
            placeholder="Automatic"
            suggestions={[
              'utf-8',
              'windows-1250',
              'windows-1251',
              'windows-1252',
              'gbk',
              'shift_jis',
              'euc-kr',
            ]}
          />
          <SelectField
            label={LABELS.decimal}
            name="decimal"
            choices={[
              ['', 'Automatic'],
              ['point', 'Point: 1,200.0'],
              ['comma', 'Comma: 1.200,0'],
            ]}
          />
        </div>
      </details>
    </>
  );
}

/** The daemon's advice names query parameters, which are controls here. */
function inOurTerms(advice: string | undefined): string | undefined {
  return advice?.replace(/\?(\w+)=\w*(?: or \?\1=\w*)?/g, (parameter, name: string) => {
    const label = (LABELS as Record<string, string>)[name];
    return label === undefined ? parameter : `“${label}”`;
  });
}

function optionsOf(entries: Entries, last: QueryValues): QueryValues {
  return {
    create_missing: entries.isChecked('create_missing'),
    duplicates: entries.isChecked('sum') && 'sum',
    ...choicesOf(entries, last),
    encoding: entries.text('encoding'),
    decimal: entries.text('decimal'),
  };
}

function ImportForm({ point, file }: Props): VNode {
  const { client } = useSession();
  const [options, setOptions] = useState<QueryValues>({});
  // Kept while the next preview loads, so that the drop-downs stay.
  const [offered, setOffered] = useState<Offered>({});
  const latest = useRef('');
  // Read once, so that what is imported is what was previewed even if the file is saved again meanwhile.
  const bytes = useMemo(async () => new Uint8Array(await file.arrayBuffer()), [file]);
  const path = `${MODEL_PATHS.InventoryPoint}${point.id}/import`;
  const send = async (target: string): Promise<ImportPlan> => {
    const request = { headers: { 'Content-Type': 'application/octet-stream' }, body: await bytes };
    return JSON.parse(await readText(await client.request('POST', target, request))) as ImportPlan;
  };
  const dryRun = withQuery(path, { ...options, dry_run: 1 });
  const plan = useQuery(dryRun, {
    async read() {
      latest.current = dryRun;
      const offer = (next: Offered): unknown =>
        latest.current === dryRun && setOffered((last) => ({ ...last, ...next }));
      try {
        const report = await send(dryRun);
        offer(report.read_as);
        return report;
      } catch (error) {
        offer(offeredBy(error));
        throw error;
      }
    },
    staleOn: ['InventoryPoint'],
    waitMs: TYPING_PAUSE_MS,
  });
  const changes = plan.data?.changes.length ?? 0;

  const apply = async (): Promise<void> => {
    const { not_matched: left } = await send(withQuery(path, options));
    toast(`Imported ${file.name}${left.length > 0 ? `, leaving out ${count(left.length, 'row')}` : ''}`);
  };
  return (
    <FormDialog
      title={`Import ${file.name} into ${point.name}`}
      isWide
      submit={changes > 0 ? `Apply ${count(changes, 'change')}` : 'Apply'}
      isBlocked={changes === 0}
      onInput={(entries) => setOptions(optionsOf(entries, options))}
      onSubmit={apply}
    >
      <ImportOptions />
      <ImportChoices offered={offered} chosen={options} reading={plan.data?.read_as} />
      <When loaded={{ data: plan.data, error: inOurTerms(plan.error) }}>
        {(data) => <ImportPreview plan={data} />}
      </When>
    </FormDialog>
  );
}

/** Shows a dry run of a file, and imports it when the user agrees. */
export function ImportDialog({ point, file }: Props): VNode {
  if (file.size <= MAX_FILE_BYTES) return <ImportForm point={point} file={file} />;
  return (
    <Dialog title={`Import ${file.name}`}>
      <Notice tone="bad">
        The file is larger than {formatBytes(MAX_FILE_BYTES)}. Split it, and import each part.
      </Notice>
    </Dialog>
  );
}
