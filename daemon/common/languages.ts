export const LANGUAGES = ['en', 'es', 'de', 'it'] as const;

export type Language = (typeof LANGUAGES)[number];
