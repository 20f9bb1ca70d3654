import type { Translations } from '../locale.js';

export default {
  'There is no service {0}': {
    es: 'No existe el servicio {0}',
    de: 'Es gibt keinen Dienst {0}',
    it: 'Il servizio {0} non esiste',
  },
  "This host's services are not managed: SERVICE_MANAGER is off, or it has neither rc.d nor systemd": {
    es: 'Los servicios de este host no se gestionan: SERVICE_MANAGER está en off, o no tiene rc.d ni systemd',
    de: 'Die Dienste dieses Hosts werden nicht verwaltet: SERVICE_MANAGER ist off, oder er hat weder rc.d noch systemd',
    it: 'I servizi di questo host non sono gestiti: SERVICE_MANAGER è off, oppure non ha né rc.d né systemd',
  },
  'The setting was written, but something else decides whether {0} starts at boot': {
    es: 'El ajuste se escribió, pero otra cosa decide si {0} se inicia al arrancar',
    de: 'Die Einstellung wurde geschrieben, aber etwas anderes entscheidet, ob {0} beim Booten startet',
    it: "L'impostazione è stata scritta, ma qualcos'altro decide se {0} parte all'avvio",
  },
  'The state of {0} is unknown: {1}': {
    es: 'Se desconoce el estado de {0}: {1}',
    de: 'Der Zustand von {0} ist unbekannt: {1}',
    it: 'Lo stato di {0} è sconosciuto: {1}',
  },
  '{0} is still running': {
    es: '{0} sigue en ejecución',
    de: '{0} läuft noch',
    it: '{0} è ancora in esecuzione',
  },
  '{0} was started, but has failed: {1}': {
    es: '{0} se inició, pero ha fallado: {1}',
    de: '{0} wurde gestartet, ist aber ausgefallen: {1}',
    it: '{0} è stato avviato, ma è andato in errore: {1}',
  },
  '{0} is masked. Unmask it with systemctl first': {
    es: '{0} está enmascarado. Desenmascárelo antes con systemctl',
    de: '{0} ist maskiert. Heben Sie das zuerst mit systemctl auf',
    it: '{0} è mascherato. Togliere prima la maschera con systemctl',
  },
  '{0} has no setting that enables or disables it': {
    es: '{0} no tiene ningún ajuste que lo habilite o deshabilite',
    de: '{0} hat keine Einstellung, die ihn aktiviert oder deaktiviert',
    it: "{0} non ha un'impostazione che lo abiliti o disabiliti",
  },
  '{0}. Nothing was done; force does it all the same': {
    es: '{0}. No se hizo nada; con force se hace de todos modos',
    de: '{0}. Nichts wurde getan; mit force geschieht es trotzdem',
    it: '{0}. Non è stato fatto nulla; con force si procede comunque',
  },
  '{0} runs the network, so the host may become unreachable': {
    es: '{0} gestiona la red, así que el host puede quedar inaccesible',
    de: '{0} betreibt das Netzwerk, der Host kann also unerreichbar werden',
    it: "{0} gestisce la rete, quindi l'host può diventare irraggiungibile",
  },
  '{0} is Deckhand itself: without it no alert is sent, and it can only be started on the host': {
    es: '{0} es el propio Deckhand: sin él no se envía ninguna alerta, y solo puede iniciarse en el host',
    de: '{0} ist Deckhand selbst: Ohne ihn wird keine Meldung gesendet, und er lässt sich nur auf dem Host starten',
    it: "{0} è Deckhand stesso: senza di esso non parte alcun avviso, e si può avviare solo sull'host",
  },
  'Without {0}, nobody can log in to the host with SSH': {
    es: 'Sin {0}, nadie puede entrar en el host por SSH',
    de: 'Ohne {0} kann sich niemand per SSH am Host anmelden',
    it: "Senza {0}, nessuno può accedere all'host con SSH",
  },
  'Another change to {0} is still under way': {
    es: 'Otro cambio en {0} sigue en curso',
    de: 'Eine andere Änderung an {0} läuft noch',
    it: "Un'altra modifica a {0} è ancora in corso",
  },
  'The service {0} has failed': {
    es: 'El servicio {0} ha fallado',
    de: 'Der Dienst {0} ist ausgefallen',
    it: 'Il servizio {0} è andato in errore',
  },
  'deckhand services log {0} may show why. If it is meant to be off, stop or disable it in Deckhand.': {
    es: 'deckhand services log {0} puede mostrar la causa. Si debe estar apagado, deténgalo o deshabilítelo en Deckhand.',
    de: 'deckhand services log {0} zeigt vielleicht den Grund. Soll er aus sein, stoppen oder deaktivieren Sie ihn in Deckhand.',
    it: 'deckhand services log {0} può mostrare la causa. Se deve restare spento, arrestarlo o disabilitarlo in Deckhand.',
  },
  Restart: {
    es: 'Reiniciar',
    de: 'Neu starten',
    it: 'Riavvia',
  },
  'The service {0} is running again': {
    es: 'El servicio {0} vuelve a estar en ejecución',
    de: 'Der Dienst {0} läuft wieder',
    it: 'Il servizio {0} è di nuovo in esecuzione',
  },
  'The service {0} is no longer in a failed state': {
    es: 'El servicio {0} ya no está en estado de fallo',
    de: 'Der Dienst {0} gilt nicht mehr als ausgefallen',
    it: 'Il servizio {0} non è più in stato di errore',
  },
  'The state of some services cannot be read': {
    es: 'No se puede leer el estado de algunos servicios',
    de: 'Der Zustand einiger Dienste lässt sich nicht lesen',
    it: 'Lo stato di alcuni servizi non è leggibile',
  },
  'The state of all services can be read again': {
    es: 'El estado de todos los servicios vuelve a poder leerse',
    de: 'Der Zustand aller Dienste lässt sich wieder lesen',
    it: 'Lo stato di tutti i servizi è di nuovo leggibile',
  },
} satisfies Translations;
