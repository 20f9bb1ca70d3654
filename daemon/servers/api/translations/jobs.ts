import type { Translations } from '../locale.js';

export default {
  'The command {0} never closes the quote {1}': {
    es: 'El comando {0} no cierra la comilla {1}',
    de: 'Der Befehl {0} schließt das Anführungszeichen {1} nicht',
    it: 'Il comando {0} non chiude le virgolette {1}',
  },
  'One request may start at most {0} jobs': {
    es: 'Una solicitud puede iniciar como máximo {0} tareas',
    de: 'Eine Anfrage darf höchstens {0} Jobs starten',
    it: 'Una richiesta può avviare al massimo {0} job',
  },
  'The job id {0} must be 1 to {1} printable characters': {
    es: 'El id de tarea {0} debe tener de 1 a {1} caracteres imprimibles',
    de: 'Die Job-ID {0} muss aus 1 bis {1} druckbaren Zeichen bestehen',
    it: 'L’id del job {0} deve avere da 1 a {1} caratteri stampabili',
  },
  'The job {0} must have 1 to {1} commands': {
    es: 'La tarea {0} debe tener de 1 a {1} comandos',
    de: 'Der Job {0} muss 1 bis {1} Befehle haben',
    it: 'Il job {0} deve avere da 1 a {1} comandi',
  },
  'The commands of the job {0} are over {1} bytes long': {
    es: 'Los comandos de la tarea {0} superan los {1} bytes',
    de: 'Die Befehle des Jobs {0} sind länger als {1} Bytes',
    it: 'I comandi del job {0} superano i {1} byte',
  },
  'A command of the job {0} holds a NUL or a broken character': {
    es: 'Un comando de la tarea {0} contiene un NUL o un carácter dañado',
    de: 'Ein Befehl des Jobs {0} enthält ein NUL oder ein ungültiges Zeichen',
    it: 'Un comando del job {0} contiene un NUL o un carattere non valido',
  },
  'A command of the job {0} names no program': {
    es: 'Un comando de la tarea {0} no indica ningún programa',
    de: 'Ein Befehl des Jobs {0} nennt kein Programm',
    it: 'Un comando del job {0} non indica alcun programma',
  },
  'The job {0} is still active': {
    es: 'La tarea {0} sigue activa',
    de: 'Der Job {0} ist noch aktiv',
    it: 'Il job {0} è ancora attivo',
  },
  'At most {0} jobs, with {1} MiB of commands, may be active at once': {
    es: 'Puede haber como máximo {0} tareas activas a la vez, con {1} MiB de comandos',
    de: 'Höchstens {0} Jobs mit {1} MiB an Befehlen dürfen gleichzeitig aktiv sein',
    it: 'Possono essere attivi al massimo {0} job alla volta, con {1} MiB di comandi',
  },
  'The job {0} has already finished': {
    es: 'La tarea {0} ya ha terminado',
    de: 'Der Job {0} ist bereits beendet',
    it: 'Il job {0} è già terminato',
  },
  'A job of the kind {0} cannot be run again from here': {
    es: 'Una tarea del tipo {0} no se puede repetir desde aquí',
    de: 'Ein Job der Art {0} kann von hier aus nicht wiederholt werden',
    it: 'Un job di tipo {0} non può essere ripetuto da qui',
  },
  'The log of the job {0} is no longer kept': {
    es: 'El registro de la tarea {0} ya no se conserva',
    de: 'Das Protokoll des Jobs {0} wird nicht mehr aufbewahrt',
    it: 'Il log del job {0} non è più conservato',
  },
  'The log is only {0} bytes long': {
    es: 'El registro solo tiene {0} bytes',
    de: 'Das Protokoll ist nur {0} Bytes lang',
    it: 'Il log è lungo solo {0} byte',
  },
  'The job {0} failed': {
    es: 'La tarea {0} ha fallado',
    de: 'Der Job {0} ist fehlgeschlagen',
    it: 'Il job {0} non è riuscito',
  },
  'The job {0} was interrupted': {
    es: 'La tarea {0} se ha interrumpido',
    de: 'Der Job {0} wurde unterbrochen',
    it: 'Il job {0} è stato interrotto',
  },
  'It was started by {0}. This command ended with the exit code {1} at {2}:': {
    es: 'La inició {0}. Este comando terminó con el código de salida {1} el {2}:',
    de: 'Gestartet von {0}. Dieser Befehl endete am {2} mit dem Exit-Code {1}:',
    it: 'Avviato da {0}. Questo comando è terminato con il codice di uscita {1} il {2}:',
  },
  'It was started by {0}. This command may have done only part of its work:': {
    es: 'La inició {0}. Puede que este comando haya hecho solo parte de su trabajo:',
    de: 'Gestartet von {0}. Dieser Befehl hat seine Arbeit womöglich nur teilweise erledigt:',
    it: 'Avviato da {0}. Questo comando potrebbe aver svolto solo parte del suo lavoro:',
  },
  'Its output ended with:': {
    es: 'Su salida terminó con:',
    de: 'Seine Ausgabe endete mit:',
    it: 'Il suo output è terminato con:',
  },
  'Run again': {
    es: 'Repetir',
    de: 'Erneut ausführen',
    it: 'Esegui di nuovo',
  },
} satisfies Translations;
