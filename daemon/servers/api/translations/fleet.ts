import type { Translations } from '../locale.js';

export default {
  'The host {0} has fallen silent': {
    es: 'El host {0} ha dejado de dar señales',
    de: 'Der Host {0} meldet sich nicht mehr',
    it: "L'host {0} non dà più segnali",
  },
  'The host {0} is online again': {
    es: 'El host {0} vuelve a estar en línea',
    de: 'Der Host {0} ist wieder online',
    it: "L'host {0} è di nuovo online",
  },
  'Its daemon was last heard from at {0}. It has stopped, or cannot reach the database.': {
    es: 'La última señal de su demonio es de {0}. Se ha detenido o no alcanza la base de datos.',
    de: 'Sein Daemon hat sich zuletzt gemeldet: {0}. Er wurde beendet oder erreicht die Datenbank nicht.',
    it: "L'ultimo segnale del suo demone risale a {0}. Si è fermato o non raggiunge il database.",
  },
  'If the host is out of service on purpose, archive or delete its machine.': {
    es: 'Si el host está fuera de servicio a propósito, archive o elimine su máquina.',
    de: 'Wenn der Host absichtlich außer Betrieb ist, archivieren oder löschen Sie seine Maschine.',
    it: "Se l'host è fuori servizio di proposito, archivia o elimina la sua macchina.",
  },
  'Two daemons claim to be the same machine': {
    es: 'Dos demonios dicen ser la misma máquina',
    de: 'Zwei Daemons geben sich als dieselbe Maschine aus',
    it: 'Due demoni dichiarano di essere la stessa macchina',
  },
  'A state directory was copied. Stop the copy, delete its file machine-id and start it again.': {
    es: 'Se copió un directorio de estado. Detenga la copia, borre su archivo machine-id y vuelva a iniciarla.',
    de: 'Ein Zustandsverzeichnis wurde kopiert. Beenden Sie die Kopie, löschen Sie ihre Datei machine-id und starten Sie sie neu.',
    it: 'Una directory di stato è stata copiata. Ferma la copia, elimina il suo file machine-id e riavviala.',
  },
  'The daemon of {0} is online. Stop it before you delete its machine': {
    es: 'El demonio de {0} está en línea. Deténgalo antes de eliminar su máquina',
    de: 'Der Daemon von {0} ist online. Beenden Sie ihn, bevor Sie seine Maschine löschen',
    it: 'Il demone di {0} è online. Fermalo prima di eliminare la sua macchina',
  },
} satisfies Translations;
