import type { Translations } from '../locale.js';

export default {
  "Deckhand's database is damaged, and cannot be backed up": {
    es: 'La base de datos de Deckhand está dañada y no se puede copiar',
    de: 'Deckhands Datenbank ist beschädigt und kann nicht gesichert werden',
    it: 'Il database di Deckhand è danneggiato e non può essere salvato',
  },
  "The backup of Deckhand's own data failed": {
    es: 'Falló la copia de seguridad de los datos de Deckhand',
    de: 'Die Sicherung von Deckhands eigenen Daten ist fehlgeschlagen',
    it: 'Il backup dei dati di Deckhand non è riuscito',
  },
  'The earlier backups are kept. A scheduled one is tried again every hour.': {
    es: 'Las copias anteriores se conservan. Una programada se vuelve a intentar cada hora.',
    de: 'Die früheren Sicherungen bleiben erhalten. Eine geplante wird stündlich erneut versucht.',
    it: 'I backup precedenti vengono conservati. Uno pianificato viene ritentato ogni ora.',
  },
  'Back up now': {
    es: 'Copiar ahora',
    de: 'Jetzt sichern',
    it: 'Esegui il backup ora',
  },
  "Deckhand's own data is backed up again": {
    es: 'Los datos de Deckhand vuelven a tener copia de seguridad',
    de: 'Deckhands eigene Daten sind wieder gesichert',
    it: 'I dati di Deckhand hanno di nuovo un backup',
  },
  'Deckhand took no backup when it last stopped': {
    es: 'Deckhand no hizo una copia de seguridad al detenerse por última vez',
    de: 'Deckhand hat beim letzten Beenden keine Sicherung angelegt',
    it: "Deckhand non ha eseguito un backup all'ultimo arresto",
  },
  'Nothing is lost. Without that backup, it cannot move to a newer PostgreSQL by itself.': {
    es: 'No se ha perdido nada. Sin esa copia, no puede pasar por sí solo a un PostgreSQL más reciente.',
    de: 'Nichts ist verloren. Ohne diese Sicherung kann es nicht selbst auf ein neueres PostgreSQL umziehen.',
    it: 'Non è andato perso nulla. Senza quel backup non può passare da solo a un PostgreSQL più recente.',
  },
  "Deckhand's database was moved to a newer PostgreSQL or restored, and the old one is kept": {
    es: 'La base de datos de Deckhand se pasó a un PostgreSQL más reciente o se restauró, y se conserva la anterior',
    de: 'Deckhands Datenbank wurde auf ein neueres PostgreSQL umgezogen oder wiederhergestellt, und die alte bleibt erhalten',
    it: 'Il database di Deckhand è stato spostato su un PostgreSQL più recente o ripristinato, e quello vecchio è conservato',
  },
  'Remove {0} once you are sure that nothing is missing.': {
    es: 'Elimine {0} cuando esté seguro de que no falta nada.',
    de: 'Entfernen Sie {0}, sobald Sie sicher sind, dass nichts fehlt.',
    it: 'Rimuovere {0} quando si è certi che non manchi nulla.',
  },
  "PostgreSQL {0}, which runs Deckhand's database, is no longer installed": {
    es: 'PostgreSQL {0}, que ejecuta la base de datos de Deckhand, ya no está instalado',
    de: 'PostgreSQL {0}, auf dem Deckhands Datenbank läuft, ist nicht mehr installiert',
    it: 'PostgreSQL {0}, che esegue il database di Deckhand, non è più installato',
  },
  'Install it again, or install a newer one and restart Deckhand, which then moves its data. A crash before that loses the changes since the last backup.':
    {
      es: 'Vuelva a instalarlo, o instale uno más reciente y reinicie Deckhand, que entonces traslada sus datos. Una caída antes de eso pierde los cambios desde la última copia.',
      de: 'Installieren Sie es erneut, oder installieren Sie ein neueres und starten Sie Deckhand neu, das dann seine Daten umzieht. Bei einem Absturz davor gehen die Änderungen seit der letzten Sicherung verloren.',
      it: "Reinstallarlo, oppure installarne uno più recente e riavviare Deckhand, che sposterà i suoi dati. Un crash prima di allora fa perdere le modifiche successive all'ultimo backup.",
    },
  "Deckhand's database runs on an installed PostgreSQL again": {
    es: 'La base de datos de Deckhand vuelve a ejecutarse en un PostgreSQL instalado',
    de: 'Deckhands Datenbank läuft wieder auf einem installierten PostgreSQL',
    it: 'Il database di Deckhand gira di nuovo su un PostgreSQL installato',
  },
  'The backup was given up, since the daemon is stopping': {
    es: 'Se abandonó la copia porque el demonio se está deteniendo',
    de: 'Die Sicherung wurde abgebrochen, da der Daemon beendet wird',
    it: 'Il backup è stato interrotto perché il demone si sta arrestando',
  },
  'A backup is being taken already': {
    es: 'Ya se está haciendo una copia de seguridad',
    de: 'Es läuft bereits eine Sicherung',
    it: 'È già in corso un backup',
  },
  'The backup failed: {0}': {
    es: 'La copia de seguridad falló: {0}',
    de: 'Die Sicherung ist fehlgeschlagen: {0}',
    it: 'Il backup non è riuscito: {0}',
  },
  'No backup is named {0}': {
    es: 'Ninguna copia de seguridad se llama {0}',
    de: 'Keine Sicherung heißt {0}',
    it: 'Nessun backup si chiama {0}',
  },
} satisfies Translations;
