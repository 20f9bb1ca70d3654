import type { Translations } from '../locale.js';

export default {
  'text that is not empty': {
    es: 'un texto no vacío',
    de: 'ein nicht leerer Text',
    it: 'un testo non vuoto',
  },
  'an IANA name such as Europe/Berlin': {
    es: 'un nombre IANA como Europe/Madrid',
    de: 'ein IANA-Name wie Europe/Berlin',
    it: 'un nome IANA come Europe/Rome',
  },
  'en, es, de or it': {
    es: 'en, es, de o it',
    de: 'en, es, de oder it',
    it: 'en, es, de o it',
  },
  'The kind of the option {0} is always {1}': {
    es: 'El tipo de la opción {0} es siempre {1}',
    de: 'Der Typ der Option {0} ist immer {1}',
    it: "Il tipo dell'opzione {0} è sempre {1}",
  },
  'The value of the option {0} must be {1}': {
    es: 'El valor de la opción {0} debe ser {1}',
    de: 'Der Wert der Option {0} muss {1} sein',
    it: "Il valore dell'opzione {0} deve essere {1}",
  },
  'The key {0} must be a letter and then up to 99 letters, digits, dots, dashes or underscores': {
    es: 'La clave {0} debe ser una letra seguida de hasta 99 letras, dígitos, puntos, guiones o guiones bajos',
    de: 'Der Schlüssel {0} muss aus einem Buchstaben und bis zu 99 weiteren Buchstaben, Ziffern, Punkten, Binde- oder Unterstrichen bestehen',
    it: 'La chiave {0} deve essere una lettera seguita da al massimo 99 lettere, cifre, punti, trattini o trattini bassi',
  },
  'There are already {0} options, which is the limit': {
    es: 'Ya hay {0} opciones, que es el límite',
    de: 'Es gibt bereits die Höchstzahl von {0} Optionen',
    it: 'Ci sono già {0} opzioni, che è il limite',
  },
  'The option {0} is not set': {
    es: 'La opción {0} no está definida',
    de: 'Die Option {0} ist nicht gesetzt',
    it: "L'opzione {0} non è impostata",
  },
  'The option {0} holds no password': {
    es: 'La opción {0} no contiene una contraseña',
    de: 'Die Option {0} enthält kein Passwort',
    it: "L'opzione {0} non contiene una password",
  },
} satisfies Translations;
