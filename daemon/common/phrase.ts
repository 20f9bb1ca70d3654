/** Text for people, kept apart from its values so that a server can translate it. Safe to store as JSON. */
export interface Phrase {
  /** The English text, with `{0}`, `{1}`… where the values go. It is also the key of its translations. */
  readonly template: string;
  readonly values: readonly PhraseValue[];
}

export type PhraseValue = string | number | Phrase;

/** Marks text as translatable: phrase`No job has the id ${id}`. */
export function phrase(parts: TemplateStringsArray, ...values: PhraseValue[]): Phrase {
  return { template: parts.reduce((text, part, index) => `${text}{${index - 1}}${part}`), values };
}

/** Fills in the values. `translate` swaps each template, nested ones too, for that of another language. */
export function renderPhrase(text: PhraseValue, translate = (template: string): string => template): string {
  if (typeof text !== 'object') return String(text);
  return translate(text.template).replace(/\{(\d+)\}/g, (placeholder, index: string) => {
    const value = text.values[Number(index)];
    return value === undefined ? placeholder : renderPhrase(value, translate);
  });
}

/** Shortens a user's text for an error message, so that a reply never grows with the request. */
export function quote(text: string, limit = 80): string {
  return JSON.stringify(text.length > limit ? `${text.slice(0, limit)}…` : text);
}
