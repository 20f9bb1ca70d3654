import type { Translations } from '../locale.js';

export default {
  'The job {0} belongs to another host': {
    es: 'La tarea {0} pertenece a otro host',
    de: 'Der Job {0} gehört zu einem anderen Host',
    it: 'Il job {0} appartiene a un altro host',
  },
  'The host {0} started the action but has not reported its end': {
    es: 'El host {0} inició la acción, pero no ha informado de su fin',
    de: 'Der Host {0} hat die Aktion gestartet, aber ihr Ende nicht gemeldet',
    it: 'L’host {0} ha avviato l’azione ma non ne ha comunicato la fine',
  },
  'No host has the id {0}': {
    es: 'Ningún host tiene el id {0}',
    de: 'Kein Host hat die ID {0}',
    it: 'Nessun host ha l’id {0}',
  },
  'No host is called {0}': {
    es: 'Ningún host se llama {0}',
    de: 'Kein Host heißt {0}',
    it: 'Nessun host si chiama {0}',
  },
  'Several hosts are called {0}; give one of the ids {1}': {
    es: 'Varios hosts se llaman {0}; indique uno de los id {1}',
    de: 'Mehrere Hosts heißen {0}; geben Sie eine der IDs {1} an',
    it: 'Più host si chiamano {0}; indicare uno degli id {1}',
  },
  '{0} runs no daemon': {
    es: '{0} no ejecuta ningún demonio',
    de: 'Auf {0} läuft kein Daemon',
    it: 'Su {0} non gira alcun demone',
  },
  'The host {0} is offline': {
    es: 'El host {0} está fuera de línea',
    de: 'Der Host {0} ist offline',
    it: 'L’host {0} è offline',
  },
  'The daemon of the host {0} has stopped': {
    es: 'El demonio del host {0} se ha detenido',
    de: 'Der Daemon des Hosts {0} wurde beendet',
    it: 'Il demone dell’host {0} si è fermato',
  },
  'The host {0} runs an older Deckhand, which takes no requests from other hosts until it is upgraded': {
    es: 'El host {0} ejecuta un Deckhand anterior, que no acepta solicitudes de otros hosts hasta que se actualice',
    de: 'Auf dem Host {0} läuft ein älteres Deckhand, das bis zum Upgrade keine Anfragen anderer Hosts annimmt',
    it: 'L’host {0} esegue un Deckhand precedente, che non accetta richieste da altri host finché non viene aggiornato',
  },
  'Too many requests between hosts are open to take one for {0}': {
    es: 'Hay demasiadas solicitudes abiertas entre hosts para aceptar una para {0}',
    de: 'Es sind zu viele Anfragen zwischen Hosts offen, um eine für {0} anzunehmen',
    it: 'Sono aperte troppe richieste tra host per accettarne una per {0}',
  },
  'The way to the host {0} through the database broke': {
    es: 'Se interrumpió la comunicación con el host {0} a través de la base de datos',
    de: 'Die Verbindung zum Host {0} über die Datenbank ist abgebrochen',
    it: 'Il collegamento con l’host {0} tramite il database si è interrotto',
  },
  'The host {0} does not answer': {
    es: 'El host {0} no responde',
    de: 'Der Host {0} antwortet nicht',
    it: 'L’host {0} non risponde',
  },
  '{0}. Nothing was done': {
    es: '{0}. No se ha hecho nada',
    de: '{0}. Es wurde nichts getan',
    it: '{0}. Non è stato fatto nulla',
  },
  '{0}. It may or may not have carried out the request: look before you repeat it': {
    es: '{0}. No se sabe si ha ejecutado la solicitud: compruébelo antes de repetirla',
    de: '{0}. Ob er die Anfrage ausgeführt hat, ist unbekannt: Prüfen Sie das, bevor Sie sie wiederholen',
    it: '{0}. Non è noto se abbia eseguito la richiesta: verificare prima di ripeterla',
  },
  '{0} must be the id of a machine, or its name percent-encoded, not {1}': {
    es: '{0} debe ser el id de una máquina, o su nombre con codificación porcentual, no {1}',
    de: '{0} muss die ID einer Maschine oder ihr prozentkodierter Name sein, nicht {1}',
    it: '{0} deve essere l’id di una macchina, o il suo nome con codifica percentuale, non {1}',
  },
  '{0} must be the id of a machine': {
    es: '{0} debe ser el id de una máquina',
    de: '{0} muss die ID einer Maschine sein',
    it: '{0} deve essere l’id di una macchina',
  },
  'This endpoint cannot be limited to a host or sent to one, so leave out {0} and {1}': {
    es: 'Este endpoint no puede limitarse a un host ni enviarse a uno; omita {0} y {1}',
    de: 'Dieser Endpunkt lässt sich weder auf einen Host beschränken noch an einen senden; lassen Sie {0} und {1} weg',
    it: 'Questo endpoint non può essere limitato a un host né inviato a uno; omettere {0} e {1}',
  },
  'The request names two hosts, {0} and {1}': {
    es: 'La solicitud nombra dos hosts, {0} y {1}',
    de: 'Die Anfrage nennt zwei Hosts, {0} und {1}',
    it: 'La richiesta indica due host, {0} e {1}',
  },
  'This belongs to the host {0}, not to {1}': {
    es: 'Esto pertenece al host {0}, no a {1}',
    de: 'Dies gehört zum Host {0}, nicht zu {1}',
    it: 'Questo appartiene all’host {0}, non a {1}',
  },
} satisfies Translations;
