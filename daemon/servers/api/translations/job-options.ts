import type { Translations } from '../locale.js';

export default {
  'The stored secrets cannot be read, since {0} is missing or is another key': {
    es: 'No se pueden leer los secretos guardados porque {0} falta o es otra clave',
    de: 'Die gespeicherten Geheimnisse sind nicht lesbar, da {0} fehlt oder ein anderer Schlüssel ist',
    it: 'I segreti salvati non sono leggibili perché {0} manca o è un’altra chiave',
  },
  'The key for secrets cannot be written: {0}': {
    es: 'No se puede escribir la clave de los secretos: {0}',
    de: 'Der Schlüssel für Geheimnisse lässt sich nicht schreiben: {0}',
    it: 'Impossibile scrivere la chiave dei segreti: {0}',
  },
  'This host has no account called {0}': {
    es: 'Este host no tiene ninguna cuenta llamada {0}',
    de: 'Dieser Host hat kein Konto namens {0}',
    it: 'Questo host non ha un account chiamato {0}',
  },
  'Only a daemon that runs as root can run a job as {0}': {
    es: 'Solo un demonio que se ejecuta como root puede ejecutar una tarea como {0}',
    de: 'Nur ein Daemon, der als root läuft, kann einen Job als {0} ausführen',
    it: 'Solo un demone eseguito come root può eseguire un job come {0}',
  },
  'Only a daemon that runs as root can give a job a negative nice value': {
    es: 'Solo un demonio que se ejecuta como root puede dar a una tarea un valor nice negativo',
    de: 'Nur ein Daemon, der als root läuft, kann einem Job einen negativen Nice-Wert geben',
    it: 'Solo un demone eseguito come root può dare a un job un valore nice negativo',
  },
  'The folder {0} must begin with /': {
    es: 'La carpeta {0} debe empezar por /',
    de: 'Der Ordner {0} muss mit / beginnen',
    it: 'La cartella {0} deve iniziare con /',
  },
  'This host has no folder {0}': {
    es: 'Este host no tiene la carpeta {0}',
    de: 'Dieser Host hat keinen Ordner {0}',
    it: 'Questo host non ha la cartella {0}',
  },
  "A queue's name must be 1 to {0} printable characters, and not {1}": {
    es: 'El nombre de una cola debe tener de 1 a {0} caracteres imprimibles y no ser {1}',
    de: 'Der Name einer Warteschlange muss aus 1 bis {0} druckbaren Zeichen bestehen und darf nicht {1} lauten',
    it: 'Il nome di una coda deve avere da 1 a {0} caratteri stampabili e non essere {1}',
  },
  "A variable's name must be 1 to 256 characters, without = or white space": {
    es: 'El nombre de una variable debe tener de 1 a 256 caracteres, sin = ni espacios',
    de: 'Der Name einer Variablen muss aus 1 bis 256 Zeichen ohne = und Leerraum bestehen',
    it: 'Il nome di una variabile deve avere da 1 a 256 caratteri, senza = né spazi',
  },
  'A job may have {0} variables, of {1} bytes together': {
    es: 'Una tarea puede tener {0} variables, de {1} bytes en total',
    de: 'Ein Job darf {0} Variablen mit zusammen {1} Bytes haben',
    it: 'Un job può avere {0} variabili, per {1} byte in tutto',
  },
  "A job's standard input may have {0} bytes": {
    es: 'La entrada estándar de una tarea puede tener {0} bytes',
    de: 'Die Standardeingabe eines Jobs darf {0} Bytes lang sein',
    it: 'Lo standard input di un job può avere {0} byte',
  },
  'At most {0} named queues may hold jobs at once': {
    es: 'Como máximo {0} colas con nombre pueden tener tareas a la vez',
    de: 'Höchstens {0} benannte Warteschlangen dürfen gleichzeitig Jobs enthalten',
    it: 'Al massimo {0} code con nome possono contenere job contemporaneamente',
  },
  'It was started by {0}. This command was ended at {1}, at the timeout of {2} s:': {
    es: 'La inició {0}. Este comando se terminó el {1}, al agotarse el límite de {2} s:',
    de: 'Er wurde von {0} gestartet. Dieser Befehl wurde am {1} beim Zeitlimit von {2} s beendet:',
    it: 'È stato avviato da {0}. Questo comando è stato terminato il {1}, al limite di {2} s:',
  },
  'The job {0} timed out': {
    es: 'La tarea {0} agotó su tiempo',
    de: 'Der Job {0} hat sein Zeitlimit überschritten',
    it: 'Il job {0} ha superato il tempo limite',
  },
  'The job {0} has succeeded': {
    es: 'La tarea {0} ha terminado bien',
    de: 'Der Job {0} war erfolgreich',
    it: 'Il job {0} è riuscito',
  },
  'Processes that detached themselves from the job may remain.': {
    es: 'Pueden quedar procesos que se separaron de la tarea.',
    de: 'Prozesse, die sich vom Job gelöst haben, laufen möglicherweise weiter.',
    it: 'Potrebbero restare processi che si sono staccati dal job.',
  },
} satisfies Translations;
