import type { Translations } from '../locale.js';

export default {
  'Too many failed logins from this address. Try again in {0} min': {
    es: 'Demasiados inicios de sesión fallidos desde esta dirección. Inténtelo de nuevo en {0} min',
    de: 'Zu viele fehlgeschlagene Anmeldungen von dieser Adresse. Versuchen Sie es in {0} Min. erneut',
    it: 'Troppi accessi non riusciti da questo indirizzo. Riprova tra {0} min',
  },
  'Too many logins are waiting. Try again shortly': {
    es: 'Hay demasiados inicios de sesión en espera. Inténtelo de nuevo en breve',
    de: 'Zu viele Anmeldungen warten. Versuchen Sie es gleich noch einmal',
    it: 'Troppi accessi sono in attesa. Riprova tra poco',
  },
  '{0} is locked out after too many failed logins': {
    es: '{0} está bloqueada tras demasiados inicios de sesión fallidos',
    de: '{0} ist nach zu vielen fehlgeschlagenen Anmeldungen gesperrt',
    it: '{0} è bloccato dopo troppi accessi non riusciti',
  },
  'The lockout ends by itself. Sessions that were already open go on.': {
    es: 'El bloqueo termina por sí solo. Las sesiones que ya estaban abiertas continúan.',
    de: 'Die Sperre endet von selbst. Bereits offene Sitzungen laufen weiter.',
    it: 'Il blocco termina da solo. Le sessioni già aperte continuano.',
  },
  Unlock: { es: 'Desbloquear', de: 'Entsperren', it: 'Sblocca' },
  '{0} is no longer locked out': {
    es: '{0} ya no está bloqueado',
    de: '{0} ist nicht mehr gesperrt',
    it: '{0} non è più bloccato',
  },
} satisfies Translations;
