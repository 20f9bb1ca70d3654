import { type Phrase, phrase, quote } from '../../../common/phrase.js';
import { isWithin } from '../../../platform/host/zfs/names.js';
import { type Entry, readToggle, type Section } from './read.js';

const TEMPLATE = 'template_';
/** These say where a section applies. Templates cannot set the first three, and children inherit none. */
const PLACEMENT = ['use_template', 'recursive', 'path', 'skip_children', 'process_children_only'];

/** What sanoid does with one dataset, after templates and recursion. */
export interface Policy {
  readonly section: Section;
  /** Only what the file sets. */
  readonly entries: ReadonlyMap<string, Entry>;
  /** Whether a dataset that is made below it later gets the same. */
  readonly isRecursive: boolean;
  /** A parent's `recursive = zfs` takes its snapshots, whatever its own `autosnap`. */
  readonly takenBy?: Policy;
  readonly isOnlyForChildren: boolean;
}

export type Note = (line: number, reason: Phrase) => void;

function entriesOf(
  section: Section,
  base: ReadonlyMap<string, Entry>,
  all: Map<string, Section>,
  note: Note,
): Map<string, Entry> {
  const entries = new Map(base);
  const { value = '', line = 0 } = section.entries.get('use_template') ?? {};
  for (const name of value.split(',').map((each) => each.trim())) {
    const template = all.get(TEMPLATE + name);
    if (template === undefined && name !== '' && name !== 'default')
      note(line, phrase`There is no template ${quote(name)}; sanoid ignores it too`);
    for (const [key, entry] of template?.entries ?? []) entries.set(key, entry);
  }
  return new Map([...entries, ...section.entries]);
}

/** By dataset. As in sanoid, sections apply in the file's order, and one for a child builds on its parent's. */
export function resolvePolicies(
  sections: Map<string, Section>,
  datasets: readonly string[],
  note: Note,
): Map<string, Policy> {
  const policies = new Map<string, Policy>();
  const defaults = sections.get(`${TEMPLATE}default`)?.entries ?? new Map<string, Entry>();
  for (const section of sections.values()) {
    if (section.name.startsWith(TEMPLATE)) {
      for (const [key, { line }] of section.entries)
        if (PLACEMENT.slice(0, 4).includes(key))
          note(line, phrase`${key} has no effect in a template, in sanoid either`);
      continue;
    }
    const path = section.entries.get('path')?.value || section.name;
    if (!datasets.includes(path)) {
      note(section.line, phrase`This host has no dataset ${quote(path)}`);
      continue;
    }
    const inherited = policies.get(path);
    const all = entriesOf(section, inherited?.entries ?? defaults, sections, note);
    const isOn = (key: string, from: ReadonlyMap<string, Entry> = section.entries): boolean => {
      const entry = from.get(key);
      return entry !== undefined && readToggle(key, entry);
    };
    const isAtomic = /^zfs$/i.test(section.entries.get('recursive')?.value ?? '');
    const skipsChildren = !isAtomic && isOn('skip_children');
    const policy: Policy = {
      section,
      entries: new Map([...all].filter(([key]) => !PLACEMENT.includes(key))),
      isRecursive: isAtomic || (isOn('recursive') && !skipsChildren),
      takenBy: inherited?.takenBy,
      isOnlyForChildren: isOn('process_children_only', all),
    };
    policies.set(path, policy);
    const forChildren = {
      ...policy,
      isOnlyForChildren: false,
      takenBy: policy.takenBy ?? (isAtomic ? policy : undefined),
    };
    for (const child of datasets.filter((name) => name !== path && isWithin(name, path))) {
      if (skipsChildren && policy.takenBy === undefined) policies.delete(child);
      if (!policy.isRecursive) continue;
      const overridden = policies.get(child)?.section;
      if (overridden !== undefined && overridden !== inherited?.section)
        note(
          overridden.line,
          phrase`The later section ${quote(section.name)} overrides this one, as it does in sanoid`,
        );
      policies.set(child, forChildren);
    }
  }
  return policies;
}
