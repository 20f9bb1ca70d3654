import type { Translations } from '../locale.js';

export default {
  'Check again': {
    es: 'Comprobar de nuevo',
    de: 'Erneut prüfen',
    it: 'Controlla di nuovo',
  },
  'Updates are waiting: {0}, of which security fixes: {1}': {
    es: 'Actualizaciones pendientes: {0}, de ellas correcciones de seguridad: {1}',
    de: 'Ausstehende Updates: {0}, davon Sicherheitskorrekturen: {1}',
    it: 'Aggiornamenti in attesa: {0}, di cui correzioni di sicurezza: {1}',
  },
  'Updates are waiting: {0}': {
    es: 'Actualizaciones pendientes: {0}',
    de: 'Ausstehende Updates: {0}',
    it: 'Aggiornamenti in attesa: {0}',
  },
  'Security fixes:': {
    es: 'Correcciones de seguridad:',
    de: 'Sicherheitskorrekturen:',
    it: 'Correzioni di sicurezza:',
  },
  'Other updates:': {
    es: 'Otras actualizaciones:',
    de: 'Weitere Updates:',
    it: 'Altri aggiornamenti:',
  },
  'Install them under Host, Updates in the console, or with deckhand updates apply.': {
    es: 'Instálelas en Host, Updates de la consola, o con deckhand updates apply.',
    de: 'Installieren Sie sie in der Konsole unter Host, Updates oder mit deckhand updates apply.',
    it: 'Installarli nella console in Host, Updates, oppure con deckhand updates apply.',
  },
  'No updates are waiting': {
    es: 'No hay actualizaciones pendientes',
    de: 'Es stehen keine Updates aus',
    it: 'Nessun aggiornamento è in attesa',
  },
  'The check for updates works again': {
    es: 'La búsqueda de actualizaciones vuelve a funcionar',
    de: 'Die Suche nach Updates funktioniert wieder',
    it: 'La ricerca di aggiornamenti funziona di nuovo',
  },
  'The check for updates failed, so it is unknown what waits': {
    es: 'La búsqueda de actualizaciones falló, así que no se sabe qué hay pendiente',
    de: 'Die Suche nach Updates ist fehlgeschlagen, daher ist unbekannt, was aussteht',
    it: 'La ricerca di aggiornamenti non è riuscita, quindi non si sa che cosa sia in attesa',
  },
  'It is unknown which packages need a security fix': {
    es: 'No se sabe qué paquetes necesitan una corrección de seguridad',
    de: 'Es ist unbekannt, welche Pakete eine Sicherheitskorrektur brauchen',
    it: 'Non si sa quali pacchetti richiedano una correzione di sicurezza',
  },
  'A reboot is due, for installed updates to take effect': {
    es: 'Hace falta reiniciar para que surtan efecto las actualizaciones instaladas',
    de: 'Ein Neustart ist nötig, damit installierte Updates wirksam werden',
    it: 'Serve un riavvio perché gli aggiornamenti installati abbiano effetto',
  },
  'Reboot under Host, Power in the console, or with deckhand reboot.': {
    es: 'Reinicie en Host, Power de la consola, o con deckhand reboot.',
    de: 'Starten Sie in der Konsole unter Host, Power oder mit deckhand reboot neu.',
    it: 'Riavviare dalla console in Host, Power, oppure con deckhand reboot.',
  },
  'No reboot is due': {
    es: 'No hace falta reiniciar',
    de: 'Es ist kein Neustart nötig',
    it: 'Non serve alcun riavvio',
  },
  'This host has no base system apart from its packages': {
    es: 'Este host no tiene un sistema base aparte de sus paquetes',
    de: 'Dieser Host hat neben seinen Paketen kein Basissystem',
    it: 'Questo host non ha un sistema di base distinto dai suoi pacchetti',
  },
  'An update is already under way': {
    es: 'Ya hay una actualización en curso',
    de: 'Es läuft bereits ein Update',
    it: 'È già in corso un aggiornamento',
  },
  "This host's updates are not managed: it has neither apt nor pkg, or PACKAGE_MANAGER is off": {
    es: 'Las actualizaciones de este host no se gestionan: no tiene apt ni pkg, o PACKAGE_MANAGER es off',
    de: 'Die Updates dieses Hosts werden nicht verwaltet: Er hat weder apt noch pkg, oder PACKAGE_MANAGER ist off',
    it: 'Gli aggiornamenti di questo host non sono gestiti: non ha né apt né pkg, oppure PACKAGE_MANAGER è off',
  },
  'There is no boot environment {0}': {
    es: 'No existe el entorno de arranque {0}',
    de: 'Es gibt keine Boot-Umgebung {0}',
    it: "Non esiste l'ambiente di avvio {0}",
  },
  '{0} cannot name a boot environment: use up to 128 letters, digits and . _ : -, starting with a letter or digit':
    {
      es: '{0} no sirve como nombre de un entorno de arranque: use hasta 128 letras, cifras y . _ : -, empezando por una letra o una cifra',
      de: '{0} taugt nicht als Name einer Boot-Umgebung: Verwenden Sie bis zu 128 Buchstaben, Ziffern und . _ : -, mit einem Buchstaben oder einer Ziffer am Anfang',
      it: '{0} non può essere il nome di un ambiente di avvio: usare fino a 128 lettere, cifre e . _ : -, iniziando con una lettera o una cifra',
    },
  'There is already a boot environment {0}': {
    es: 'Ya existe un entorno de arranque {0}',
    de: 'Es gibt bereits eine Boot-Umgebung {0}',
    it: 'Esiste già un ambiente di avvio {0}',
  },
  'The host runs from the boot environment {0}': {
    es: 'El host se ejecuta desde el entorno de arranque {0}',
    de: 'Der Host läuft aus der Boot-Umgebung {0}',
    it: "L'host è in esecuzione dall'ambiente di avvio {0}",
  },
  'The host will boot from the boot environment {0}': {
    es: 'El host arrancará desde el entorno de arranque {0}',
    de: 'Der Host wird aus der Boot-Umgebung {0} starten',
    it: "L'host si avvierà dall'ambiente di avvio {0}",
  },
  'The boot environment {0} is mounted at {1}': {
    es: 'El entorno de arranque {0} está montado en {1}',
    de: 'Die Boot-Umgebung {0} ist unter {1} eingehängt',
    it: "L'ambiente di avvio {0} è montato in {1}",
  },
  'The boot environment {0} is not mounted': {
    es: 'El entorno de arranque {0} no está montado',
    de: 'Die Boot-Umgebung {0} ist nicht eingehängt',
    it: "L'ambiente di avvio {0} non è montato",
  },
  '{0} is not the full path of an empty folder': {
    es: '{0} no es la ruta completa de una carpeta vacía',
    de: '{0} ist nicht der vollständige Pfad eines leeren Ordners',
    it: '{0} non è il percorso completo di una cartella vuota',
  },
  'This host has no boot environments, which need bectl and a root on ZFS': {
    es: 'Este host no tiene entornos de arranque, que requieren bectl y una raíz en ZFS',
    de: 'Dieser Host hat keine Boot-Umgebungen; sie brauchen bectl und ein Wurzeldateisystem auf ZFS',
    it: 'Questo host non ha ambienti di avvio, che richiedono bectl e una radice su ZFS',
  },
} satisfies Translations;
