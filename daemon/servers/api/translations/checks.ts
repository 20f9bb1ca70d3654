import type { Translations } from '../locale.js';

export default {
  '{0} has checked in again': {
    es: '{0} ha vuelto a dar señal',
    de: '{0} hat sich wieder gemeldet',
    it: '{0} ha dato di nuovo segnale',
  },
  'It has never reported a success.': {
    es: 'Nunca ha informado de un éxito.',
    de: 'Es wurde noch nie ein Erfolg gemeldet.',
    it: 'Non ha mai segnalato un esito positivo.',
  },
  '{0} has not checked in': {
    es: '{0} no ha dado señal',
    de: '{0} hat sich nicht gemeldet',
    it: '{0} non ha dato segnale',
  },
  'It was expected at {0}.': {
    es: 'Se esperaba el {0}.',
    de: 'Die Meldung wurde am {0} erwartet.',
    it: 'Era atteso il {0}.',
  },
  'It started at {0}, and has not reported its end.': {
    es: 'Empezó el {0} y no ha informado de su fin.',
    de: 'Der Start war am {0}, und das Ende wurde nicht gemeldet.',
    it: 'È iniziato il {0} e non ha segnalato la fine.',
  },
  '{0} reported a failure': {
    es: '{0} informó de un fallo',
    de: '{0} hat einen Fehler gemeldet',
    it: '{0} ha segnalato un errore',
  },
  'Its exit code was {0}.': {
    es: 'Su código de salida fue {0}.',
    de: 'Der Exit-Code war {0}.',
    it: 'Il codice di uscita era {0}.',
  },
  'A check needs a period or a frequency, and not both': {
    es: 'Una comprobación necesita un periodo o una frecuencia, pero no ambos',
    de: 'Eine Prüfung braucht eine Periode oder eine Häufigkeit, aber nicht beides',
    it: 'Un controllo richiede un periodo o una frequenza, ma non entrambi',
  },
  'The frequency {0} gives no times at which to expect a ping': {
    es: 'La frecuencia {0} no da horas en las que esperar un ping',
    de: 'Die Häufigkeit {0} nennt keine Zeiten, zu denen ein Ping zu erwarten ist',
    it: 'La frequenza {0} non indica orari in cui attendere un ping',
  },
} satisfies Translations;
