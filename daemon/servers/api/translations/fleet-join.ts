import type { Translations } from '../locale.js';

export default {
  'not set': {
    es: 'sin definir',
    de: 'nicht gesetzt',
    it: 'non impostata',
  },
  'a password': {
    es: 'una contraseña',
    de: 'ein Passwort',
    it: 'una password',
  },
  '{0} has no single counterpart, since one side has several like it': {
    es: '{0} no tiene un único equivalente, porque un lado tiene varios iguales',
    de: '{0} hat kein eindeutiges Gegenstück, da eine Seite mehrere gleiche hat',
    it: '{0} non ha un unico corrispondente, perché una parte ne ha più di uno uguale',
  },
  'The user {0} is {1} here and {2} in the fleet': {
    es: 'El usuario {0} es {1} aquí y {2} en la flota',
    de: 'Der Benutzer {0} ist hier {1} und in der Flotte {2}',
    it: "L'utente {0} è {1} qui e {2} nella flotta",
  },
  'The fleet has the API key {0} too': {
    es: 'La flota también tiene la clave de API {0}',
    de: 'Die Flotte hat den API-Schlüssel {0} auch',
    it: 'Anche la flotta ha la chiave API {0}',
  },
  'The channel {0} will get the alerts of every host': {
    es: 'El canal {0} recibirá las alertas de todos los hosts',
    de: 'Der Kanal {0} erhält dann die Meldungen aller Hosts',
    it: 'Il canale {0} riceverà gli avvisi di tutti gli host',
  },
  "The channel {0} is the fleet's {1} already": {
    es: 'El canal {0} ya es el {1} de la flota',
    de: 'Der Kanal {0} ist in der Flotte bereits {1}',
    it: 'Il canale {0} è già {1} nella flotta',
  },
  "The fleet's channel {0} has another URL": {
    es: 'El canal {0} de la flota tiene otra URL',
    de: 'Der Kanal {0} der Flotte hat eine andere URL',
    it: 'Il canale {0} della flotta ha un altro URL',
  },
  "The channel {0} has the URL of the fleet's {1}, with another severity or reminder": {
    es: 'El canal {0} tiene la URL del {1} de la flota, con otra gravedad u otro recordatorio',
    de: 'Der Kanal {0} hat die URL von {1} in der Flotte, mit anderem Schweregrad oder anderer Erinnerung',
    it: "Il canale {0} ha l'URL di {1} della flotta, con un'altra gravità o un altro promemoria",
  },
  'The option {0} is {1} here and {2} in the fleet': {
    es: 'La opción {0} es {1} aquí y {2} en la flota',
    de: 'Die Option {0} ist hier {1} und in der Flotte {2}',
    it: "L'opzione {0} è {1} qui e {2} nella flotta",
  },
  'The fleet has an inventory point {0} too': {
    es: 'La flota también tiene un punto de inventario {0}',
    de: 'Die Flotte hat auch einen Lagerort {0}',
    it: 'Anche la flotta ha un punto di inventario {0}',
  },
  'The fleet has the item {0} too': {
    es: 'La flota también tiene el artículo {0}',
    de: 'Die Flotte hat den Artikel {0} auch',
    it: "Anche la flotta ha l'articolo {0}",
  },
  '{0} holds {1} of {2} here and {3} in the fleet': {
    es: '{0} tiene {1} de {2} aquí y {3} en la flota',
    de: '{0} hat hier {1} von {2} und in der Flotte {3}',
    it: '{0} ha {1} di {2} qui e {3} nella flotta',
  },
  'The fleet has the alert {0} too': {
    es: 'La flota también tiene la alerta {0}',
    de: 'Die Flotte hat die Meldung {0} auch',
    it: "Anche la flotta ha l'avviso {0}",
  },
  "That database has the tables of another program. Give an empty one, or a fleet's": {
    es: 'Esa base de datos tiene las tablas de otro programa. Indique una vacía o la de una flota',
    de: 'Diese Datenbank enthält die Tabellen eines anderen Programms. Geben Sie eine leere oder die einer Flotte an',
    it: 'Quel database ha le tabelle di un altro programma. Indicane uno vuoto o quello di una flotta',
  },
  'The fleet runs a newer Deckhand. Upgrade this host first': {
    es: 'La flota usa un Deckhand más reciente. Actualice primero este host',
    de: 'Die Flotte nutzt ein neueres Deckhand. Aktualisieren Sie zuerst diesen Host',
    it: 'La flotta usa un Deckhand più recente. Aggiorna prima questo host',
  },
  'The fleet runs an older Deckhand. Upgrade one of its hosts first': {
    es: 'La flota usa un Deckhand más antiguo. Actualice primero uno de sus hosts',
    de: 'Die Flotte nutzt ein älteres Deckhand. Aktualisieren Sie zuerst einen ihrer Hosts',
    it: 'La flotta usa un Deckhand più vecchio. Aggiorna prima uno dei suoi host',
  },
  "This host's database has a table {0} that a join would lose": {
    es: 'La base de datos de este host tiene una tabla {0} que se perdería al unirse',
    de: 'Die Datenbank dieses Hosts hat eine Tabelle {0}, die beim Beitritt verloren ginge',
    it: "Il database di questo host ha una tabella {0} che andrebbe persa con l'ingresso",
  },
  'This host shares its database with others. Only a single host can join a fleet': {
    es: 'Este host comparte su base de datos con otros. Solo un host aislado puede unirse a una flota',
    de: 'Dieser Host teilt seine Datenbank mit anderen. Nur ein einzelner Host kann einer Flotte beitreten',
    it: 'Questo host condivide il database con altri. Solo un host singolo può entrare in una flotta',
  },
  'The fleet knows this host already, as machine {0}. If that is a copy or a leftover, delete it there': {
    es: 'La flota ya conoce este host como la máquina {0}. Si es una copia o un resto, bórrela allí',
    de: 'Die Flotte kennt diesen Host bereits als Maschine {0}. Ist das eine Kopie oder ein Überbleibsel, löschen Sie sie dort',
    it: 'La flotta conosce già questo host come macchina {0}. Se è una copia o un residuo, eliminala lì',
  },
  'The fleet has another host called {0}. Rename one, to tell them apart': {
    es: 'La flota tiene otro host llamado {0}. Cambie el nombre de uno para distinguirlos',
    de: 'Die Flotte hat einen weiteren Host namens {0}. Benennen Sie einen um, um sie zu unterscheiden',
    it: 'La flotta ha un altro host di nome {0}. Rinominane uno per distinguerli',
  },
  'The oldest {0} events stay behind: the limit is {1} MiB for each topic': {
    es: 'Los {0} eventos más antiguos no se trasladan: el límite es de {1} MiB por tema',
    de: 'Die ältesten {0} Ereignisse bleiben zurück: Die Grenze liegt bei {1} MiB je Thema',
    it: 'I {0} eventi più vecchi non vengono trasferiti: il limite è di {1} MiB per argomento',
  },
  '{0}. Clashes to resolve: {1}. A dry run lists them': {
    es: '{0}. Conflictos por resolver: {1}. Una simulación los enumera',
    de: '{0}. Zu lösende Konflikte: {1}. Ein Probelauf listet sie auf',
    it: '{0}. Conflitti da risolvere: {1}. Una prova li elenca',
  },
  'The URL must be like postgres://user@host/database': {
    es: 'La URL debe ser como postgres://user@host/database',
    de: 'Die URL muss die Form postgres://user@host/database haben',
    it: "L'URL deve essere come postgres://user@host/database",
  },
  'The host in the URL is unclear: {0}': {
    es: 'El host de la URL no está claro: {0}',
    de: 'Der Host in der URL ist unklar: {0}',
    it: "L'host nell'URL non è chiaro: {0}",
  },
  'With a password given apart, the URL must have a user and no password': {
    es: 'Si la contraseña se indica aparte, la URL debe tener un usuario y ninguna contraseña',
    de: 'Wird das Passwort getrennt angegeben, muss die URL einen Benutzer und kein Passwort enthalten',
    it: "Se la password è indicata a parte, l'URL deve avere un utente e nessuna password",
  },
  'Cannot read the database {0}: {1}': {
    es: 'No se puede leer la base de datos {0}: {1}',
    de: 'Die Datenbank {0} kann nicht gelesen werden: {1}',
    it: 'Impossibile leggere il database {0}: {1}',
  },
  'A join is under way already': {
    es: 'Ya hay una unión en curso',
    de: 'Ein Beitritt läuft bereits',
    it: 'Un ingresso è già in corso',
  },
} satisfies Translations;
