import type { Translations } from '../locale.js';

export default {
  'The path {0} must start with / and hold no ..': {
    es: 'La ruta {0} debe empezar por / y no contener ..',
    de: 'Der Pfad {0} muss mit / beginnen und darf kein .. enthalten',
    it: 'Il percorso {0} deve iniziare con / e non contenere ..',
  },
  'There is no file system {0}': {
    es: 'No existe el sistema de archivos {0}',
    de: 'Es gibt kein Dateisystem {0}',
    it: 'Il file system {0} non esiste',
  },
  '{0} is in no mounted ZFS file system': {
    es: '{0} no está en ningún sistema de archivos ZFS montado',
    de: '{0} liegt in keinem eingehängten ZFS-Dateisystem',
    it: '{0} non si trova in alcun file system ZFS montato',
  },
  '{0} has no regular file {1}': {
    es: '{0} no tiene ningún archivo normal {1}',
    de: '{0} hat keine reguläre Datei {1}',
    it: '{0} non ha alcun file regolare {1}',
  },
  '{0} has no folder {1}': {
    es: '{0} no tiene ninguna carpeta {1}',
    de: '{0} hat keinen Ordner {1}',
    it: '{0} non ha alcuna cartella {1}',
  },
  '{0} does not have {1}': {
    es: '{0} no contiene {1}',
    de: '{0} enthält {1} nicht',
    it: '{0} non contiene {1}',
  },
  'At most {0} files are downloaded at a time': {
    es: 'Se descargan como máximo {0} archivos a la vez',
    de: 'Es werden höchstens {0} Dateien zugleich heruntergeladen',
    it: 'Si scaricano al massimo {0} file alla volta',
  },
  '{0} is not mounted, so say where the file goes, with to': {
    es: '{0} no está montado, así que indique con to adónde va el archivo',
    de: '{0} ist nicht eingehängt; geben Sie mit to an, wohin die Datei soll',
    it: '{0} non è montato, quindi indichi con to dove va il file',
  },
  '{0} exists. Give another path with to, or allow overwrite': {
    es: '{0} ya existe. Indique otra ruta con to, o permita overwrite',
    de: '{0} existiert. Geben Sie mit to einen anderen Pfad an, oder erlauben Sie overwrite',
    it: '{0} esiste già. Indichi un altro percorso con to, o consenta overwrite',
  },
  'No snapshot of {0} has {1}': {
    es: 'Ninguna instantánea de {0} contiene {1}',
    de: 'Kein Snapshot von {0} enthält {1}',
    it: 'Nessuno snapshot di {0} contiene {1}',
  },
  '{0} requests for files in snapshots are waiting already': {
    es: 'Ya hay {0} peticiones de archivos de instantáneas en espera',
    de: 'Es warten bereits {0} Anfragen nach Dateien in Snapshots',
    it: 'Ci sono già {0} richieste di file negli snapshot in attesa',
  },
  'The files cannot be read: {0}': {
    es: 'No se pueden leer los archivos: {0}',
    de: 'Die Dateien lassen sich nicht lesen: {0}',
    it: 'Impossibile leggere i file: {0}',
  },
} satisfies Translations;
