import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useId, useRef, useState } from 'preact/hooks';

// Fields keep their own text: `value` is where they start, and the form reads them by `name`.

interface FieldProps {
  readonly label: string;
  readonly name: string;
  readonly hint?: ComponentChildren;
  readonly required?: boolean;
}

interface Wiring {
  readonly id: string;
  readonly name: string;
  readonly required?: boolean;
  readonly 'aria-describedby'?: string;
}

function Labelled(props: FieldProps & { control: (wiring: Wiring) => VNode }): VNode {
  const { label, name, hint, required, control } = props;
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {control({ id, name, required, 'aria-describedby': hint ? `${id}-hint` : undefined })}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

interface TextProps extends FieldProps {
  readonly value?: string | null;
  readonly placeholder?: string;
}

const VERBATIM = { spellcheck: false, autocapitalize: 'off' } as const;

export function TextField(
  props: TextProps & { autocomplete?: string; suggestions?: readonly string[] },
): VNode {
  const { value, placeholder, autocomplete = 'off', suggestions } = props;
  const control = (wiring: Wiring): VNode => (
    <>
      <input
        {...wiring}
        {...VERBATIM}
        defaultValue={value ?? ''}
        placeholder={placeholder}
        autocomplete={autocomplete}
        list={`${wiring.id}-list`}
      />
      {suggestions && (
        <datalist id={`${wiring.id}-list`}>
          {suggestions.map((each) => (
            <option value={each} />
          ))}
        </datalist>
      )}
    </>
  );
  return <Labelled {...props} control={control} />;
}

export function SecretField(props: FieldProps & { autocomplete?: string }): VNode {
  const { autocomplete = 'new-password' } = props;
  return (
    <Labelled
      {...props}
      control={(wiring) => <input {...wiring} type="password" autocomplete={autocomplete} />}
    />
  );
}

export function NumberField(
  props: FieldProps & { value?: number | null; hasFraction?: boolean; isSigned?: boolean },
): VNode {
  const { value, hasFraction, isSigned } = props;
  const control = (wiring: Wiring): VNode => (
    <input
      {...wiring}
      type="number"
      min={isSigned ? undefined : 0}
      step={hasFraction ? 'any' : 1}
      defaultValue={String(value ?? '')}
    />
  );
  return <Labelled {...props} control={control} />;
}

export function LinesField(props: TextProps & { isCode?: boolean }): VNode {
  const { value, placeholder, isCode } = props;
  const control = (wiring: Wiring): VNode => (
    <textarea
      {...wiring}
      {...(isCode && VERBATIM)}
      class={isCode ? 'code' : ''}
      rows={3}
      defaultValue={value ?? ''}
      placeholder={placeholder}
    />
  );
  return <Labelled {...props} control={control} />;
}

/** Each is a value and its label. */
export type Choices = readonly (readonly [string, string])[];

function options(choices: Choices, chosen: string | undefined): VNode[] {
  return choices.map(([value, label]) => (
    <option key={value} value={value} selected={value === chosen}>
      {label}
    </option>
  ));
}

interface SelectProps extends FieldProps {
  readonly choices: Choices;
  readonly value?: string;
  readonly onChange?: (value: string) => void;
}

export function SelectField(props: SelectProps): VNode {
  const [chosen, setChosen] = useState(props.value);
  const choose = (value: string): void => {
    setChosen(value);
    props.onChange?.(value);
  };
  const control = (wiring: Wiring): VNode => (
    <select {...wiring} onInput={(event) => choose(event.currentTarget.value)}>
      {options(props.choices, chosen)}
    </select>
  );
  return <Labelled {...props} control={control} />;
}

export function CheckField({ label, name, required, value }: FieldProps & { value?: boolean }): VNode {
  return (
    <label class="check">
      <input type="checkbox" name={name} required={required} defaultChecked={value} />
      {label}
    </label>
  );
}

interface FilterProps {
  readonly label: string;
  readonly value: string | undefined;
  readonly onChange: (value: string) => void;
}

/** A choice that acts at once, outside any form. */
export function Picker({ label, value = '', choices, onChange }: FilterProps & { choices: Choices }): VNode {
  return (
    <select aria-label={label} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
      {options(choices, value)}
    </select>
  );
}

const TYPING_PAUSE_MS = 150;

export function SearchBox({ label, value = '', onChange }: FilterProps): VNode {
  const input = useRef<HTMLInputElement>(null);
  const timer = useRef<number | undefined>(undefined);
  useEffect(() => () => clearTimeout(timer.current), []);
  useEffect(() => {
    if (input.current && timer.current === undefined) input.current.value = value;
  }, [value]);
  const report = (): void => {
    timer.current = undefined;
    onChange(input.current?.value ?? '');
  };
  return (
    <input
      ref={input}
      type="search"
      aria-label={label}
      placeholder={label}
      maxLength={200}
      onInput={() => {
        clearTimeout(timer.current);
        timer.current = setTimeout(report, TYPING_PAUSE_MS);
      }}
    />
  );
}
