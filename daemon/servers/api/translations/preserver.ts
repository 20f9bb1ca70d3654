import type { Translations } from '../locale.js';

export default {
  'The frequency {0} is neither a word such as hourly or daily@18 nor a cron expression: {1}': {
    es: 'La frecuencia {0} no es una palabra como hourly o daily@18 ni una expresión cron: {1}',
    de: 'Die Häufigkeit {0} ist weder ein Wort wie hourly oder daily@18 noch ein Cron-Ausdruck: {1}',
    it: "La frequenza {0} non è né una parola come hourly o daily@18 né un'espressione cron: {1}",
  },
  'This task has no conflict to repair': {
    es: 'Esta tarea no tiene ningún conflicto que reparar',
    de: 'Diese Aufgabe hat keinen Konflikt, der zu beheben wäre',
    it: 'Questa attività non ha conflitti da risolvere',
  },
  'The task for {0} is running': {
    es: 'La tarea de {0} está en ejecución',
    de: 'Die Aufgabe für {0} läuft gerade',
    it: "L'attività di {0} è in esecuzione",
  },
  'ZFS says: {0}': {
    es: 'ZFS responde: {0}',
    de: 'ZFS meldet: {0}',
    it: 'ZFS risponde: {0}',
  },
  'This needs {0}, which this host lacks': {
    es: 'Esto necesita {0}, que falta en este equipo',
    de: 'Dafür wird {0} benötigt, das auf diesem Host fehlt',
    it: 'Serve {0}, che manca su questo host',
  },
  'The command did not get through: {0}': {
    es: 'No se pudo ejecutar la orden: {0}',
    de: 'Der Befehl kam nicht durch: {0}',
    it: 'Il comando non è andato a buon fine: {0}',
  },
  "A snapshot's full name may have at most {0} characters": {
    es: 'El nombre completo de una instantánea puede tener como máximo {0} caracteres',
    de: 'Der volle Name eines Snapshots darf höchstens {0} Zeichen haben',
    it: 'Il nome completo di uno snapshot può avere al massimo {0} caratteri',
  },
  '{0} is a copy, and a snapshot of its own would stop its replication': {
    es: '{0} es una copia, y una instantánea propia detendría su replicación',
    de: '{0} ist eine Kopie, und ein eigener Snapshot würde ihre Replikation anhalten',
    it: '{0} è una copia, e uno snapshot proprio ne fermerebbe la replica',
  },
  'Reverting to {0} destroys the newer snapshots {1}. Repeat the request with force to go ahead': {
    es: 'Volver a {0} destruye las instantáneas más recientes {1}. Repita la petición con force para continuar',
    de: 'Das Zurücksetzen auf {0} löscht die neueren Snapshots {1}. Wiederholen Sie die Anfrage mit force, um fortzufahren',
    it: 'Tornare a {0} elimina gli snapshot più recenti {1}. Ripetere la richiesta con force per procedere',
  },
  'Reverting would destroy the clones of {0}. Promote or destroy them first': {
    es: 'Volver atrás destruiría los clones de {0}. Promuévalos o destrúyalos antes',
    de: 'Das Zurücksetzen würde die Klone von {0} löschen. Stufen Sie sie zuerst hoch oder löschen Sie sie',
    it: 'Il ripristino eliminerebbe i cloni di {0}. Promuoverli o eliminarli prima',
  },
  'There is no snapshot {0}': {
    es: 'No existe la instantánea {0}',
    de: 'Es gibt keinen Snapshot {0}',
    it: 'Non esiste lo snapshot {0}',
  },
  'There is no dataset {0}': {
    es: 'No existe el conjunto de datos {0}',
    de: 'Es gibt kein Dataset {0}',
    it: 'Non esiste il dataset {0}',
  },
  '{0} shows no host key with that fingerprint, only {1}': {
    es: '{0} no presenta ninguna clave con esa huella, solo {1}',
    de: '{0} zeigt keinen Hostschlüssel mit diesem Fingerabdruck, nur {1}',
    it: "{0} non presenta alcuna chiave con quell'impronta, solo {1}",
  },
  '{0} refused the password of {1}': {
    es: '{0} rechazó la contraseña de {1}',
    de: '{0} hat das Passwort von {1} abgelehnt',
    it: '{0} ha rifiutato la password di {1}',
  },
  "{0} does not let {1} in with this daemon's key. Give the password, or add this line to .ssh/authorized_keys there: {2}":
    {
      es: '{0} no deja entrar a {1} con la clave de este servicio. Indique la contraseña o añada allí esta línea a .ssh/authorized_keys: {2}',
      de: '{0} lässt {1} mit dem Schlüssel dieses Dienstes nicht herein. Geben Sie das Passwort an oder tragen Sie dort diese Zeile in .ssh/authorized_keys ein: {2}',
      it: '{0} non fa entrare {1} con la chiave di questo servizio. Indicare la password o aggiungere lì questa riga a .ssh/authorized_keys: {2}',
    },
  '{0} on the target was not made by this task, so nothing was changed. Move it away, or choose another target':
    {
      es: 'Esta tarea no creó {0} en el destino, así que no se cambió nada. Muévalo o elija otro destino',
      de: '{0} auf dem Ziel stammt nicht von dieser Aufgabe, daher wurde nichts geändert. Verschieben Sie es oder wählen Sie ein anderes Ziel',
      it: "{0} sulla destinazione non è stato creato da questa attività, quindi nulla è cambiato. Spostarlo o scegliere un'altra destinazione",
    },
  'The name of the copy may have at most {0} characters': {
    es: 'El nombre de la copia puede tener como máximo {0} caracteres',
    de: 'Der Name der Kopie darf höchstens {0} Zeichen haben',
    it: 'Il nome della copia può avere al massimo {0} caratteri',
  },
  'The copy cannot be a pool itself. Name a new dataset in it, such as {0}': {
    es: 'La copia no puede ser el propio pool. Indique un conjunto de datos nuevo dentro de él, como {0}',
    de: 'Die Kopie kann nicht der Pool selbst sein. Nennen Sie ein neues Dataset darin, etwa {0}',
    it: 'La copia non può essere il pool stesso. Indicare un nuovo dataset al suo interno, come {0}',
  },
  'The copy {0} and its source {1} must not lie within each other': {
    es: 'La copia {0} y su origen {1} no pueden estar uno dentro del otro',
    de: 'Die Kopie {0} und ihre Quelle {1} dürfen nicht ineinander liegen',
    it: "La copia {0} e la sua origine {1} non possono stare l'una dentro l'altra",
  },
  'Another task already replicates to {0}': {
    es: 'Otra tarea ya replica a {0}',
    de: 'Eine andere Aufgabe repliziert bereits nach {0}',
    it: "Un'altra attività replica già su {0}",
  },
  'A task with a host needs a user': {
    es: 'Una tarea con host necesita user',
    de: 'Eine Aufgabe mit host braucht auch user',
    it: "Un'attività con host richiede anche user",
  },
  '{0} cannot be excluded, since it is not below {1}': {
    es: 'No se puede excluir {0}, porque no está bajo {1}',
    de: '{0} kann nicht ausgeschlossen werden, da es nicht unter {1} liegt',
    it: 'Non si può escludere {0}, perché non si trova sotto {1}',
  },
  'A task keeps its dataset. Create another for {0}': {
    es: 'Una tarea conserva su conjunto de datos. Cree otra para {0}',
    de: 'Eine Aufgabe behält ihr Dataset. Legen Sie für {0} eine weitere an',
    it: "Un'attività mantiene il proprio dataset. Crearne un'altra per {0}",
  },
  'A host may have at most {0} schedules and replication tasks': {
    es: 'Un equipo puede tener como máximo {0} programaciones y tareas de replicación',
    de: 'Ein Host darf höchstens {0} Zeitpläne und Replikationsaufgaben haben',
    it: 'Un host può avere al massimo {0} pianificazioni e attività di replica',
  },
  'The pool {0} already has a scrub schedule': {
    es: 'El pool {0} ya tiene una verificación programada',
    de: 'Der Pool {0} hat bereits einen Scrub-Zeitplan',
    it: 'Il pool {0} ha già uno scrub pianificato',
  },
  'a dataset name such as tank/home, of letters, digits, spaces and _ - . :': {
    es: 'un nombre de conjunto de datos como tank/home, con letras, cifras, espacios y _ - . :',
    de: 'ein Dataset-Name wie tank/home aus Buchstaben, Ziffern, Leerzeichen und _ - . :',
    it: 'un nome di dataset come tank/home, con lettere, cifre, spazi e _ - . :',
  },
  'the name of a pool': {
    es: 'el nombre de un pool',
    de: 'der Name eines Pools',
    it: 'il nome di un pool',
  },
  "the part of a snapshot's name after the @, of letters, digits, spaces and _ - . :": {
    es: 'la parte del nombre de una instantánea tras la @, con letras, cifras, espacios y _ - . :',
    de: 'der Teil eines Snapshot-Namens nach dem @ aus Buchstaben, Ziffern, Leerzeichen und _ - . :',
    it: 'la parte del nome di uno snapshot dopo la @, con lettere, cifre, spazi e _ - . :',
  },
  'one line without control characters': {
    es: 'una sola línea sin caracteres de control',
    de: 'eine einzelne Zeile ohne Steuerzeichen',
    it: 'una sola riga senza caratteri di controllo',
  },
  'counts under last, hourly, daily, weekly, monthly or yearly, at least one of them above 0': {
    es: 'cantidades en last, hourly, daily, weekly, monthly o yearly, al menos una mayor que 0',
    de: 'eine Angabe von Anzahlen unter last, hourly, daily, weekly, monthly oder yearly, mindestens eine davon über 0',
    it: 'quantità in last, hourly, daily, weekly, monthly o yearly, almeno una maggiore di 0',
  },
  'a host name or an IP address': {
    es: 'un nombre de equipo o una dirección IP',
    de: 'ein Hostname oder eine IP-Adresse',
    it: 'un nome host o un indirizzo IP',
  },
  'the name of an account': {
    es: 'el nombre de una cuenta',
    de: 'der Name eines Kontos',
    it: 'il nome di un account',
  },
  'a SHA256 fingerprint as ssh-keygen -l prints it': {
    es: 'una huella SHA256 tal como la muestra ssh-keygen -l',
    de: 'ein SHA256-Fingerabdruck, wie ihn ssh-keygen -l ausgibt',
    it: "un'impronta SHA256 come la stampa ssh-keygen -l",
  },
} satisfies Translations;
