import type { Translations } from '../locale.js';

export default {
  'The database is not available': {
    es: 'La base de datos no está disponible',
    de: 'Die Datenbank ist nicht verfügbar',
    it: 'Il database non è disponibile',
  },
  'The database does not answer': {
    es: 'La base de datos no responde',
    de: 'Die Datenbank antwortet nicht',
    it: 'Il database non risponde',
  },
  "The database's disk is full": {
    es: 'El disco de la base de datos está lleno',
    de: 'Der Datenträger der Datenbank ist voll',
    it: 'Il disco del database è pieno',
  },
  'The database is read-only': {
    es: 'La base de datos es de solo lectura',
    de: 'Die Datenbank ist schreibgeschützt',
    it: 'Il database è in sola lettura',
  },
  'The database is damaged': {
    es: 'La base de datos está dañada',
    de: 'Die Datenbank ist beschädigt',
    it: 'Il database è danneggiato',
  },
  'The database works again': {
    es: 'La base de datos vuelve a funcionar',
    de: 'Die Datenbank funktioniert wieder',
    it: 'Il database funziona di nuovo',
  },
  'Repair the database at DATABASE_URL, or restore it from a backup.': {
    es: 'Repare la base de datos de DATABASE_URL o restáurela desde una copia de seguridad.',
    de: 'Reparieren Sie die Datenbank unter DATABASE_URL, oder stellen Sie sie aus einer Sicherung wieder her.',
    it: 'Ripara il database in DATABASE_URL o ripristinalo da un backup.',
  },
  'Check the PostgreSQL server at DATABASE_URL, its disk, and the network to it.': {
    es: 'Compruebe el servidor PostgreSQL de DATABASE_URL, su disco y la red hasta él.',
    de: 'Prüfen Sie den PostgreSQL-Server unter DATABASE_URL, seinen Datenträger und das Netz dorthin.',
    it: 'Controlla il server PostgreSQL in DATABASE_URL, il suo disco e la rete che lo raggiunge.',
  },
  'Make room on the file system of {0}.': {
    es: 'Libere espacio en el sistema de archivos de {0}.',
    de: 'Schaffen Sie Platz im Dateisystem von {0}.',
    it: 'Libera spazio nel file system di {0}.',
  },
  'Make {0} writable again. If its file system went read-only by itself, check its disks first.': {
    es: 'Haga que {0} vuelva a admitir escritura. Si su sistema de archivos pasó solo a solo lectura, revise antes sus discos.',
    de: 'Machen Sie {0} wieder beschreibbar. Wurde das Dateisystem von selbst schreibgeschützt, prüfen Sie zuerst die Platten.',
    it: 'Rendi di nuovo scrivibile {0}. Se il file system è passato da solo in sola lettura, controlla prima i suoi dischi.',
  },
  'Check the disks under {0}. If they are well, restart Deckhand.': {
    es: 'Revise los discos de {0}. Si están bien, reinicie Deckhand.',
    de: 'Prüfen Sie die Platten unter {0}. Sind sie in Ordnung, starten Sie Deckhand neu.',
    it: 'Controlla i dischi di {0}. Se sono a posto, riavvia Deckhand.',
  },
  'Run deckhand doctor, and read postgres.log in {0}.': {
    es: 'Ejecute deckhand doctor y lea postgres.log en {0}.',
    de: 'Führen Sie deckhand doctor aus, und lesen Sie postgres.log in {0}.',
    it: 'Esegui deckhand doctor e leggi postgres.log in {0}.',
  },
  'Pools are still watched, alerts are sent and snapshots are taken. Jobs, replication and changes wait. Deckhand keeps trying by itself.':
    {
      es: 'Los pools siguen vigilados, las alertas se envían y las instantáneas se toman. Los trabajos, la replicación y los cambios esperan. Deckhand lo sigue intentando por sí mismo.',
      de: 'Pools werden weiter überwacht, Alarme gesendet und Snapshots erstellt. Jobs, Replikation und Änderungen warten. Deckhand versucht es von selbst weiter.',
      it: 'I pool restano sorvegliati, gli avvisi vengono inviati e gli snapshot creati. Job, replica e modifiche attendono. Deckhand continua a riprovare da solo.',
    },
  'The heartbeat does not reach {0}': {
    es: 'El latido no llega a {0}',
    de: 'Der Heartbeat erreicht {0} nicht',
    it: "L'heartbeat non raggiunge {0}",
  },
  'The heartbeat reaches {0} again': {
    es: 'El latido vuelve a llegar a {0}',
    de: 'Der Heartbeat erreicht {0} wieder',
    it: "L'heartbeat raggiunge di nuovo {0}",
  },
  'Check HEARTBEAT_URL. Until it works, the monitor cannot tell whether this host is alive.': {
    es: 'Compruebe HEARTBEAT_URL. Mientras no funcione, el monitor no puede saber si este host sigue vivo.',
    de: 'Prüfen Sie HEARTBEAT_URL. Solange sie nicht funktioniert, erkennt der Monitor nicht, ob dieser Host läuft.',
    it: 'Controlla HEARTBEAT_URL. Finché non funziona, il monitor non può sapere se questo host è attivo.',
  },
} satisfies Translations;
