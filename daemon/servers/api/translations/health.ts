import type { Translations } from '../locale.js';

export default {
  'Scrub the pool': {
    es: 'Verificar el pool',
    de: 'Pool prüfen',
    it: 'Verifica il pool',
  },
  'Clear the errors': {
    es: 'Borrar los errores',
    de: 'Fehler zurücksetzen',
    it: 'Azzera gli errori',
  },
  'Pool {0} has lost a disk': {
    es: 'El pool {0} ha perdido un disco',
    de: 'Pool {0} hat einen Datenträger verloren',
    it: 'Il pool {0} ha perso un disco',
  },
  'Pool {0} is {1}': {
    es: 'El pool {0} está en estado {1}',
    de: 'Pool {0} ist im Zustand {1}',
    it: 'Il pool {0} è nello stato {1}',
  },
  'Disk {0} is {1}.': {
    es: 'El disco {0} está en estado {1}.',
    de: 'Datenträger {0} ist im Zustand {1}.',
    it: 'Il disco {0} è nello stato {1}.',
  },
  'Pool {0} has data errors': {
    es: 'El pool {0} tiene errores de datos',
    de: 'Pool {0} hat Datenfehler',
    it: 'Il pool {0} ha errori nei dati',
  },
  'Pool {0} has device errors': {
    es: 'El pool {0} tiene errores de dispositivo',
    de: 'Pool {0} hat Gerätefehler',
    it: 'Il pool {0} ha errori nei dispositivi',
  },
  'Damaged blocks: {0}. "zpool status -v" names the files.': {
    es: 'Bloques dañados: {0}. «zpool status -v» indica los archivos.',
    de: 'Beschädigte Blöcke: {0}. „zpool status -v“ nennt die Dateien.',
    it: 'Blocchi danneggiati: {0}. «zpool status -v» elenca i file.',
  },
  'Pool {0} is {1}% full': {
    es: 'El pool {0} está lleno al {1} %',
    de: 'Pool {0} ist zu {1} % voll',
    it: 'Il pool {0} è pieno al {1}%',
  },
  'Destroy old snapshots, delete files or add disks. Its size is {0}.': {
    es: 'Elimine instantáneas antiguas, borre archivos o añada discos. Su tamaño es de {0}.',
    de: 'Löschen Sie alte Snapshots oder Dateien, oder fügen Sie Datenträger hinzu. Seine Größe beträgt {0}.',
    it: 'Elimina i vecchi snapshot, cancella dei file o aggiungi dischi. La sua dimensione è {0}.',
  },
  'The inventory has no spare disk in stock.': {
    es: 'No hay discos de repuesto en el inventario.',
    de: 'Im Inventar ist kein Ersatzdatenträger vorrätig.',
    it: 'Nell’inventario non ci sono dischi di ricambio.',
  },
  'In stock at {0}: {1} × {2}': {
    es: 'Disponible en {0}: {1} × {2}',
    de: 'Vorrätig in {0}: {1} × {2}',
    it: 'Disponibile presso {0}: {1} × {2}',
  },
  '{0} has {1} read, {2} write and {3} checksum errors.': {
    es: '{0} tiene {1} errores de lectura, {2} de escritura y {3} de suma de comprobación.',
    de: '{0} hat {1} Lese-, {2} Schreib- und {3} Prüfsummenfehler.',
    it: '{0} ha {1} errori di lettura, {2} di scrittura e {3} di checksum.',
  },
  'zpool is not answering': {
    es: 'zpool no responde',
    de: 'zpool antwortet nicht',
    it: 'zpool non risponde',
  },
  'The state of the pools is unknown. A pool may be suspended because its disks are gone.': {
    es: 'Se desconoce el estado de los pools. Puede que uno esté suspendido porque faltan sus discos.',
    de: 'Der Zustand der Pools ist unbekannt. Ein Pool kann angehalten sein, weil seine Datenträger fehlen.',
    it: 'Lo stato dei pool è sconosciuto. Un pool potrebbe essere sospeso perché mancano i suoi dischi.',
  },
  'The file system at {0} is {1}% full': {
    es: 'El sistema de archivos en {0} está lleno al {1} %',
    de: 'Das Dateisystem unter {0} ist zu {1} % voll',
    it: 'Il file system in {0} è pieno al {1}%',
  },
  'It lies on {0} and holds about {1}.': {
    es: 'Reside en {0} y tiene una capacidad de unos {1}.',
    de: 'Es liegt auf {0} und fasst etwa {1}.',
    it: 'Risiede su {0} e ha una capacità di circa {1}.',
  },
  'The host name changed from {0} to {1}': {
    es: 'El nombre del host ha cambiado de {0} a {1}',
    de: 'Der Hostname wurde von {0} in {1} geändert',
    it: 'Il nome host è cambiato da {0} a {1}',
  },
  'Clients, certificates and replication targets may still use the old name.': {
    es: 'Puede que clientes, certificados y destinos de replicación sigan usando el nombre anterior.',
    de: 'Clients, Zertifikate und Replikationsziele verwenden womöglich noch den alten Namen.',
    it: 'Client, certificati e destinazioni di replica potrebbero usare ancora il vecchio nome.',
  },
  'The TLS certificate expires on {0}': {
    es: 'El certificado TLS caduca el {0}',
    de: 'Das TLS-Zertifikat läuft am {0} ab',
    it: 'Il certificato TLS scade il {0}',
  },
  'The TLS certificate expired on {0}': {
    es: 'El certificado TLS caducó el {0}',
    de: 'Das TLS-Zertifikat ist am {0} abgelaufen',
    it: 'Il certificato TLS è scaduto il {0}',
  },
  'Put a new certificate in its place and reload the service.': {
    es: 'Sustitúyalo por un certificado nuevo y recargue el servicio.',
    de: 'Ersetzen Sie es durch ein neues Zertifikat und laden Sie den Dienst neu.',
    it: 'Sostituiscilo con un nuovo certificato e ricarica il servizio.',
  },
  'lpreserver reports a failure': {
    es: 'lpreserver informa de un fallo',
    de: 'lpreserver meldet einen Fehler',
    it: 'lpreserver segnala un errore',
  },
  'lpreserver failed to replicate {0}': {
    es: 'lpreserver no pudo replicar {0}',
    de: 'lpreserver konnte {0} nicht replizieren',
    it: 'lpreserver non è riuscito a replicare {0}',
  },
  'lpreserver failed to scrub {0}': {
    es: 'lpreserver no pudo verificar {0}',
    de: 'lpreserver konnte {0} nicht prüfen',
    it: 'lpreserver non è riuscito a verificare {0}',
  },
  'lpreserver failed to take or prune a snapshot of {0}': {
    es: 'lpreserver no pudo crear o eliminar una instantánea de {0}',
    de: 'lpreserver konnte einen Snapshot von {0} nicht anlegen oder entfernen',
    it: 'lpreserver non è riuscito a creare o eliminare uno snapshot di {0}',
  },
} satisfies Translations;
