import type { Translations } from '../locale.js';

export default {
  '{0} stands for several time zones. Name one, such as {1}': {
    es: '{0} designa varias zonas horarias. Indique una, como {1}',
    de: '{0} steht für mehrere Zeitzonen. Nennen Sie eine, etwa {1}',
    it: '{0} indica più fusi orari. Ne indichi uno, come {1}',
  },
  'Schedules take the timezone option {0} to mean {1}': {
    es: 'Las programaciones interpretan la opción timezone {0} como {1}',
    de: 'Zeitpläne verstehen die Option timezone {0} als {1}',
    it: "Le pianificazioni interpretano l'opzione timezone {0} come {1}",
  },
  'The timezone option names one zone': {
    es: 'La opción timezone designa una sola zona',
    de: 'Die Option timezone nennt genau eine Zone',
    it: "L'opzione timezone indica un solo fuso",
  },
} satisfies Translations;
