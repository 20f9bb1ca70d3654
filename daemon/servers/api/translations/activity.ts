import type { Translations } from '../locale.js';

export default {
  'the "next" of the page before': {
    es: 'el "next" de la página anterior',
    de: 'das "next" der vorigen Seite',
    it: 'il "next" della pagina precedente',
  },
  'Refused: {0}': { es: 'Rechazado: {0}', de: 'Abgelehnt: {0}', it: 'Rifiutato: {0}' },
  'Failed: {0}': { es: 'Fallido: {0}', de: 'Fehlgeschlagen: {0}', it: 'Non riuscito: {0}' },
  'Job {0} is running': {
    es: 'La tarea {0} se está ejecutando',
    de: 'Der Auftrag {0} läuft',
    it: 'Il job {0} è in esecuzione',
  },
  'Job {0} is waiting': {
    es: 'La tarea {0} está en espera',
    de: 'Der Auftrag {0} wartet',
    it: 'Il job {0} è in attesa',
  },
  'Job {0} succeeded after {1}': {
    es: 'La tarea {0} terminó bien tras {1}',
    de: 'Der Auftrag {0} war nach {1} erfolgreich',
    it: 'Il job {0} è riuscito dopo {1}',
  },
  'Job {0} failed with exit code {1} after {2}': {
    es: 'La tarea {0} falló con el código de salida {1} tras {2}',
    de: 'Der Auftrag {0} ist nach {2} mit dem Exit-Code {1} fehlgeschlagen',
    it: 'Il job {0} è fallito con il codice di uscita {1} dopo {2}',
  },
  'Job {0} ended after {1}: {2}': {
    es: 'La tarea {0} terminó tras {1}: {2}',
    de: 'Der Auftrag {0} endete nach {1}: {2}',
    it: 'Il job {0} è terminato dopo {1}: {2}',
  },
  'Job {0} timed out after {1}': {
    es: 'La tarea {0} agotó su tiempo tras {1}',
    de: 'Der Auftrag {0} hat nach {1} sein Zeitlimit erreicht',
    it: 'Il job {0} ha superato il tempo massimo dopo {1}',
  },
  'Raised ({0}): {1}': { es: 'Activada ({0}): {1}', de: 'Ausgelöst ({0}): {1}', it: 'Attivato ({0}): {1}' },
  'Cleared: {0}': { es: 'Resuelta: {0}', de: 'Behoben: {0}', it: 'Risolto: {0}' },
  'Dismissed: {0}': { es: 'Descartada: {0}', de: 'Verworfen: {0}', it: 'Ignorato: {0}' },
  'Expired: {0}': { es: 'Caducada: {0}', de: 'Abgelaufen: {0}', it: 'Scaduto: {0}' },
  'Replaced: {0}': { es: 'Sustituida: {0}', de: 'Ersetzt: {0}', it: 'Sostituito: {0}' },
  'Withdrawn: {0}': { es: 'Retirada: {0}', de: 'Zurückgezogen: {0}', it: 'Ritirato: {0}' },
} satisfies Translations;
