import { type Language, LANGUAGES } from '../../common/languages.js';

const MAX_CHOICES = 32;

/** The values of an Accept header, best first, without those that it rules out with `q=0`. */
function rankedChoices(header: string): string[] {
  return header
    .toLowerCase()
    .split(',', MAX_CHOICES)
    .map((choice) => {
      const [value = '', ...parameters] = choice.split(';').map((part) => part.trim());
      const weight = parameters.find((parameter) => parameter.startsWith('q='))?.slice(2) ?? 1;
      return { value, weight: Number(weight) };
    })
    .filter(({ weight }) => weight > 0)
    .sort((one, other) => other.weight - one.weight)
    .map(({ value }) => value);
}

/** A region counts as its language: `de-CH` is German. */
export function chooseLanguage(acceptLanguage: string | undefined): Language {
  if (acceptLanguage === undefined) return 'en';
  for (const tag of rankedChoices(acceptLanguage)) {
    if (tag === '*') break;
    const language = LANGUAGES.find((known) => known === tag.split(/[-_]/, 1)[0]);
    if (language !== undefined) return language;
  }
  return 'en';
}

export function wantsHtml(accept: string | undefined): boolean {
  const types = rankedChoices(accept ?? '');
  return types.includes('text/html') && !types.includes('application/json');
}
