import type { Translations } from '../locale.js';

export default {
  'The message is larger than {0} bytes': {
    es: 'El mensaje ocupa más de {0} bytes',
    de: 'Die Nachricht ist größer als {0} Bytes',
    it: 'Il messaggio supera i {0} byte',
  },
  'The JSON is nested deeper than {0} levels': {
    es: 'El JSON tiene más de {0} niveles de anidación',
    de: 'Das JSON ist tiefer als {0} Ebenen verschachtelt',
    it: 'Il JSON è annidato per più di {0} livelli',
  },
  'The message is not valid JSON: {0}': {
    es: 'El mensaje no es JSON válido: {0}',
    de: 'Die Nachricht ist kein gültiges JSON: {0}',
    it: 'Il messaggio non è JSON valido: {0}',
  },
  'The journal never issued seq {0}; its newest is {1}': {
    es: 'El diario nunca emitió el seq {0}; el más reciente es {1}',
    de: 'Das Journal hat seq {0} nie vergeben; die neueste ist {1}',
    it: 'Il giornale non ha mai emesso il seq {0}; il più recente è {1}',
  },
  'The journal no longer reaches back to seq {0}, only to {1}': {
    es: 'El diario ya no llega hasta el seq {0}, solo hasta {1}',
    de: 'Das Journal reicht nicht mehr bis seq {0} zurück, nur bis {1}',
    it: 'Il giornale non risale più al seq {0}, ma solo a {1}',
  },
  'The journal was restored from a backup that is older than seq {0}': {
    es: 'El diario se restauró de una copia anterior al seq {0}',
    de: 'Das Journal wurde aus einer Sicherung wiederhergestellt, die älter ist als seq {0}',
    it: 'Il giornale è stato ripristinato da un backup precedente al seq {0}',
  },
  'The request ended before its body did': {
    es: 'La solicitud terminó antes que su cuerpo',
    de: 'Die Anfrage brach ab, bevor ihr Text vollständig war',
    it: 'La richiesta è terminata prima del suo corpo',
  },
  'The request body is larger than {0} bytes': {
    es: 'El cuerpo de la solicitud ocupa más de {0} bytes',
    de: 'Der Anfragetext ist größer als {0} Bytes',
    it: 'Il corpo della richiesta supera i {0} byte',
  },
  "The database's disk is full; try again when there is room": {
    es: 'El disco de la base de datos está lleno; inténtelo de nuevo cuando haya espacio',
    de: 'Die Platte der Datenbank ist voll; versuchen Sie es erneut, wenn Platz ist',
    it: "Il disco del database è pieno; riprova quando c'è spazio",
  },
  'The database is not available; try again shortly': {
    es: 'La base de datos no está disponible; inténtelo de nuevo en breve',
    de: 'Die Datenbank ist nicht verfügbar; versuchen Sie es gleich noch einmal',
    it: 'Il database non è disponibile; riprova tra poco',
  },
  'Text cannot hold a NUL character': {
    es: 'El texto no puede contener un carácter NUL',
    de: 'Text darf kein NUL-Zeichen enthalten',
    it: 'Il testo non può contenere un carattere NUL',
  },
} satisfies Translations;
