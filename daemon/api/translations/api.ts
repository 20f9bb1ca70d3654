import type { Translations } from '../locale.js';

export default {
  'There is no {0} with the id {1}': {
    es: 'No existe ningún objeto {0} con el id {1}',
    de: 'Es gibt kein Objekt {0} mit der ID {1}',
    it: 'Non esiste alcun oggetto {0} con id {1}',
  },
} satisfies Translations;
