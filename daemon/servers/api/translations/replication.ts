import type { Translations } from '../locale.js';

export default {
  'a dataset name such as tank/tmp, a pattern such as */cache, or a user property with its value such as com.sun:auto-snapshot=false':
    {
      es: 'un nombre de dataset como tank/tmp, un patrón como */cache, o una propiedad de usuario con su valor como com.sun:auto-snapshot=false',
      de: 'ein Dataset-Name wie tank/tmp, ein Muster wie */cache oder eine Benutzereigenschaft mit ihrem Wert wie com.sun:auto-snapshot=false',
      it: 'un nome di dataset come tank/tmp, un modello come */cache, o una proprietà utente con il suo valore come com.sun:auto-snapshot=false',
    },
} satisfies Translations;
