import type { VNode } from 'preact';
import {
  DETAIL_FIELDS,
  IMPORT_FIELDS,
  type ImportField,
  MATCHING_FIELDS,
  NO_COLUMN,
} from '../../../../common/import-fields.js';
import { DeckhandError } from '../../../library/errors.js';
import type { QueryValues } from '../../data/query-string.js';
import { type Choices, SelectField } from '../../ui/fields.js';
import type { Entries } from '../../ui/form.js';
import type { ImportPlan } from './import-preview.js';

type Reading = ImportPlan['read_as'];

/** What the file has to choose from. */
export type Offered = Partial<Pick<Reading, 'sheets' | 'headers'>>;

export const CHOICE_LABELS: Readonly<Record<'sheet' | `${ImportField}_column`, string>> = {
  sheet: 'Sheet',
  quantity_column: 'Quantity column',
  name_column: 'Name column',
  part_number_column: 'Part number column',
  barcode_column: 'Barcode column',
  brand_column: 'Brand column',
  type_column: 'Type column',
  notes_column: 'Notes column',
  price_column: 'Price column',
  minimum_column: 'Minimum column',
};

export function offeredBy(error: unknown): Offered {
  if (!(error instanceof DeckhandError)) return {};
  const { sheets, headers } = error.reply as Offered;
  return { ...(sheets && { sheets }), ...(headers && { headers }) };
}

/** Another sheet has other columns, so choosing one starts them afresh. */
export function choicesOf(entries: Entries, last: QueryValues): QueryValues {
  const sheet = entries.exact('sheet');
  if (sheet !== (last.sheet ?? '')) return { sheet };
  const fields = entries.isChecked('create_missing') ? IMPORT_FIELDS : MATCHING_FIELDS;
  return {
    sheet,
    ...Object.fromEntries(fields.map((field) => [`${field}_column`, entries.exact(`${field}_column`)])),
  };
}

function choices(names: readonly string[], automatic: string | undefined): Choices {
  return [
    ['', automatic === undefined ? 'Automatic' : `Automatic: ${automatic}`],
    ...names.map((name) => [name, name] as const),
  ];
}

interface Props {
  readonly offered: Offered;
  readonly chosen: QueryValues;
  /** Undefined while the file is being read, or is refused. */
  readonly reading: Reading | undefined;
}

/** A drop-down for the sheet, and one for the column of each field. */
export function ImportChoices({ offered: { sheets = [], headers = [] }, chosen, reading }: Props): VNode {
  const column = (field: ImportField): VNode => {
    const name = `${field}_column` as const;
    const automatic = reading && !chosen[name] ? (reading.columns[field] ?? 'none') : undefined;
    const none: Choices = field === 'quantity' ? [] : [[NO_COLUMN, 'None']];
    return (
      <SelectField
        key={`${String(chosen.sheet || '')}/${name}`}
        label={CHOICE_LABELS[name]}
        name={name}
        choices={[...choices(headers, automatic), ...none]}
      />
    );
  };
  return (
    <>
      {sheets.length > 1 && (
        <SelectField
          label={CHOICE_LABELS.sheet}
          name="sheet"
          choices={choices(sheets, chosen.sheet ? undefined : reading?.sheet)}
        />
      )}
      {headers.length > 0 && <div class="columns">{MATCHING_FIELDS.map(column)}</div>}
      {headers.length > 0 && chosen.create_missing === true && (
        <div class="columns">{DETAIL_FIELDS.map(column)}</div>
      )}
    </>
  );
}
