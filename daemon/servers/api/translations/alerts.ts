import type { Translations } from '../locale.js';

export default {
  'There is room for {0} custom alerts or {1} MiB of them. Dismiss some first': {
    es: 'Caben {0} alertas personalizadas o {1} MiB de ellas. Descarte algunas primero',
    de: 'Es ist Platz für {0} eigene Meldungen oder {1} MiB davon. Verwerfen Sie zuerst einige',
    it: 'C’è spazio per {0} avvisi personalizzati o {1} MiB. Ne rimuova prima qualcuno',
  },
  'The machine_id {0} is that of no machine': {
    es: 'El machine_id {0} no corresponde a ninguna máquina',
    de: 'Die machine_id {0} gehört zu keiner Maschine',
    it: 'Il machine_id {0} non corrisponde ad alcuna macchina',
  },
  'The server has no action {0}': {
    es: 'El servidor no tiene la acción {0}',
    de: 'Der Server kennt keine Aktion {0}',
    it: 'Il server non ha l’azione {0}',
  },
  'This alert was made at the access level {0}, which may not run {1}': {
    es: 'Esta alerta se creó con el nivel de acceso {0}, que no puede ejecutar {1}',
    de: 'Diese Meldung wurde mit der Zugriffsstufe {0} erstellt, die {1} nicht ausführen darf',
    it: 'Questo avviso è stato creato con il livello di accesso {0}, che non può eseguire {1}',
  },
  'The action failed: {0}': {
    es: 'La acción falló: {0}',
    de: 'Die Aktion ist fehlgeschlagen: {0}',
    it: 'L’azione non è riuscita: {0}',
  },
  'The alert {0} offers no server action {1}': {
    es: 'La alerta {0} no ofrece la acción de servidor {1}',
    de: 'Die Meldung {0} bietet keine Serveraktion {1} an',
    it: 'L’avviso {0} non offre l’azione del server {1}',
  },
  'an action name, or an http, https, mailto or relative URL': {
    es: 'un nombre de acción o una URL http, https, mailto o relativa',
    de: 'ein Aktionsname oder eine http-, https-, mailto- oder relative URL',
    it: 'il nome di un’azione o un URL http, https, mailto o relativo',
  },
  'at most {0} buttons': {
    es: 'como máximo {0} botones',
    de: 'höchstens {0} Schaltflächen',
    it: 'al massimo {0} pulsanti',
  },
  'at most {0} bytes of JSON': {
    es: 'como máximo {0} bytes de JSON',
    de: 'höchstens {0} Bytes JSON',
    it: 'al massimo {0} byte di JSON',
  },
} satisfies Translations;
