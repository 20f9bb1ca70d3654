import type { Translations } from '../locale.js';

export default {
  'There is no {0} with the id {1}': {
    es: 'No existe ningún objeto {0} con el id {1}',
    de: 'Es gibt kein Objekt {0} mit der ID {1}',
    it: 'Non esiste alcun oggetto {0} con id {1}',
  },
  'There is no such endpoint': {
    es: 'No existe ese punto de acceso',
    de: 'Diesen Endpunkt gibt es nicht',
    it: 'Questo endpoint non esiste',
  },
  'This endpoint takes only {0}': {
    es: 'Este punto de acceso solo admite {0}',
    de: 'Dieser Endpunkt erlaubt nur {0}',
    it: 'Questo endpoint accetta solo {0}',
  },
  'A number in the request is out of range': {
    es: 'Un número de la solicitud está fuera de rango',
    de: 'Eine Zahl in der Anfrage liegt außerhalb des gültigen Bereichs',
    it: 'Un numero nella richiesta è fuori intervallo',
  },
  'The request body has more than {0} values': {
    es: 'El cuerpo de la solicitud tiene más de {0} valores',
    de: 'Der Anfragetext enthält mehr als {0} Werte',
    it: 'Il corpo della richiesta ha più di {0} valori',
  },
  'A JSON body needs the header Content-Type: application/json': {
    es: 'Un cuerpo JSON necesita la cabecera Content-Type: application/json',
    de: 'Ein JSON-Text braucht den Header Content-Type: application/json',
    it: "Un corpo JSON richiede l'intestazione Content-Type: application/json",
  },
  'The request body is not in UTF-8': {
    es: 'El cuerpo de la solicitud no está en UTF-8',
    de: 'Der Anfragetext ist nicht in UTF-8',
    it: 'Il corpo della richiesta non è in UTF-8',
  },
  'X-Timezone must be an IANA name such as Europe/Berlin, not {0}': {
    es: 'X-Timezone debe ser un nombre IANA como Europe/Madrid, no {0}',
    de: 'X-Timezone muss ein IANA-Name wie Europe/Berlin sein, nicht {0}',
    it: 'X-Timezone deve essere un nome IANA come Europe/Rome, non {0}',
  },
  'Something went wrong in the server. Its log has more under {0}': {
    es: 'Algo falló en el servidor. Su registro tiene más información bajo {0}',
    de: 'Im Server ist ein Fehler aufgetreten. Sein Protokoll enthält mehr unter {0}',
    it: 'Si è verificato un errore nel server. Il suo registro ha altri dettagli sotto {0}',
  },
  'The ticket is not known, was used before or has lapsed': {
    es: 'El tique es desconocido, ya se usó o ha caducado',
    de: 'Das Ticket ist unbekannt, schon benutzt oder abgelaufen',
    it: 'Il ticket è sconosciuto, già usato o scaduto',
  },
  'You already hold {0} unused tickets': {
    es: 'Ya tiene {0} tiques sin usar',
    de: 'Sie haben bereits {0} unbenutzte Tickets',
    it: 'Hai già {0} ticket inutilizzati',
  },
  '{0} backups are already running': {
    es: 'Ya hay {0} copias de seguridad en curso',
    de: 'Es laufen bereits {0} Sicherungen',
    it: 'Sono già in corso {0} backup',
  },
  'Open this path as a WebSocket': {
    es: 'Abra esta ruta como WebSocket',
    de: 'Öffnen Sie diesen Pfad als WebSocket',
    it: 'Apri questo percorso come WebSocket',
  },
  'The daemon would not start again: {0}': {
    es: 'El demonio no volvería a arrancar: {0}',
    de: 'Der Daemon würde nicht wieder starten: {0}',
    it: 'Il demone non ripartirebbe: {0}',
  },
} satisfies Translations;
