import type { Translations } from '../locale.js';

export default {
  'Notifications to {0} are getting through again': {
    es: 'Las notificaciones a {0} vuelven a llegar',
    de: 'Benachrichtigungen an {0} kommen wieder an',
    it: 'Le notifiche a {0} arrivano di nuovo',
  },
  'The link to the bridge {0} is up again': {
    es: 'El enlace con el puente {0} vuelve a funcionar',
    de: 'Die Verbindung zur Bridge {0} steht wieder',
    it: 'Il collegamento al bridge {0} è di nuovo attivo',
  },
  'lpreserver has replicated {0}': {
    es: 'lpreserver ha replicado {0}',
    de: 'lpreserver hat {0} repliziert',
    it: 'lpreserver ha replicato {0}',
  },
  'Open in Deckhand': { es: 'Abrir en Deckhand', de: 'In Deckhand öffnen', it: 'Apri in Deckhand' },
  'This ends the alert: {0}': {
    es: 'Con esto termina la alerta: {0}',
    de: 'Damit endet die Meldung: {0}',
    it: "Con questo termina l'avviso: {0}",
  },
  'This alert has been open since {0}.': {
    es: 'Esta alerta está abierta desde {0}.',
    de: 'Diese Meldung ist seit {0} offen.',
    it: 'Questo avviso è aperto dal {0}.',
  },
  'It has happened {0} times.': {
    es: 'Ha ocurrido {0} veces.',
    de: 'Das ist {0}-mal passiert.',
    it: 'È successo {0} volte.',
  },
  'This alert keeps coming back. Its recovery is told once it has stayed away for {0} min.': {
    es: 'Esta alerta vuelve una y otra vez. Su fin se comunicará cuando lleve {0} min sin aparecer.',
    de: 'Diese Meldung kehrt immer wieder. Entwarnung gibt es erst, wenn sie {0} min lang ausbleibt.',
    it: 'Questo avviso continua a ripresentarsi. La sua fine sarà comunicata quando non compare per {0} min.',
  },
  '{0} (reminder)': { es: '{0} (recordatorio)', de: '{0} (Erinnerung)', it: '{0} (promemoria)' },
  'and {0} more': { es: 'y {0} más', de: 'und {0} weitere', it: 'e altri {0}' },
  'A silence needs either ends_at or seconds': {
    es: 'Un silencio necesita ends_at o seconds, pero no ambos',
    de: 'Eine Stummschaltung braucht entweder ends_at oder seconds',
    it: 'Un silenziamento richiede ends_at oppure seconds',
  },
  'The ends_at of a silence must lie within the next {0} days': {
    es: 'El ends_at de un silencio debe estar dentro de los próximos {0} días',
    de: 'Das ends_at einer Stummschaltung muss in den nächsten {0} Tagen liegen',
    it: "L'ends_at di un silenziamento deve cadere nei prossimi {0} giorni",
  },
  'A silence needs a key_pattern or a machine_id. The pattern * is for all alerts': {
    es: 'Un silencio necesita un key_pattern o un machine_id. El patrón * vale para todas las alertas',
    de: 'Eine Stummschaltung braucht ein key_pattern oder eine machine_id. Das Muster * gilt für alle Meldungen',
    it: 'Un silenziamento richiede un key_pattern o un machine_id. Il modello * vale per tutti gli avvisi',
  },
  'There is room for {0} silences': {
    es: 'Hay espacio para {0} silencios',
    de: 'Es ist Platz für {0} Stummschaltungen',
    it: "C'è spazio per {0} silenziamenti",
  },
  'The host of the url is unclear. In its password, write / as %2F, @ as %40 and ? as %3F; after its host, write @ as %40':
    {
      es: 'El host de la url no está claro. En su contraseña, escriba / como %2F, @ como %40 y ? como %3F; después del host, escriba @ como %40',
      de: 'Der Host der url ist nicht eindeutig. Schreiben Sie im Passwort / als %2F, @ als %40 und ? als %3F, und hinter dem Host @ als %40',
      it: "L'host dell'url non è chiaro. Nella password, scrivere / come %2F, @ come %40 e ? come %3F; dopo l'host, scrivere @ come %40",
    },
} satisfies Translations;
