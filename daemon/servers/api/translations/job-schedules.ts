import type { Translations } from '../locale.js';

export default {
  'A host may have at most {0} of the type {1}': {
    es: 'Un host puede tener como máximo {0} del tipo {1}',
    de: 'Ein Host darf höchstens {0} vom Typ {1} haben',
    it: 'Un host può averne al massimo {0} del tipo {1}',
  },
  'This host already has a {0} called {1}': {
    es: 'Este host ya tiene un {0} llamado {1}',
    de: 'Dieser Host hat bereits ein Objekt {0} namens {1}',
    it: 'Questo host ha già un {0} chiamato {1}',
  },
  'Its last success was at {0}.': {
    es: 'Su último éxito fue el {0}.',
    de: 'Der letzte Erfolg war am {0}.',
    it: 'L’ultimo esito positivo è del {0}.',
  },
  'Its schedule has not had a success yet.': {
    es: 'Su programación aún no ha tenido ningún éxito.',
    de: 'Sein Zeitplan war noch nie erfolgreich.',
    it: 'La sua pianificazione non ha ancora avuto esiti positivi.',
  },
  'The job {0} could not start': {
    es: 'La tarea {0} no pudo iniciarse',
    de: 'Der Job {0} konnte nicht starten',
    it: 'Impossibile avviare il job {0}',
  },
  'Its runs were skipped or killed, or could not be stored.': {
    es: 'Sus ejecuciones se omitieron, se terminaron o no se pudieron guardar.',
    de: 'Seine Läufe wurden übersprungen, beendet oder ließen sich nicht speichern.',
    it: 'Le sue esecuzioni sono state saltate, terminate o non è stato possibile salvarle.',
  },
  'Job {0} has waited in its queue since {1}.': {
    es: 'La tarea {0} espera en su cola desde el {1}.',
    de: 'Job {0} wartet seit {1} in seiner Warteschlange.',
    it: 'Il job {0} attende in coda dal {1}.',
  },
  'Job {0} has been running since {1}.': {
    es: 'La tarea {0} se ejecuta desde el {1}.',
    de: 'Job {0} läuft seit {1}.',
    it: 'Il job {0} è in esecuzione dal {1}.',
  },
  'The job {0} is overdue': {
    es: 'La tarea {0} está atrasada',
    de: 'Der Job {0} ist überfällig',
    it: 'Il job {0} è in ritardo',
  },
  'The schedules of a host may have {0} MiB of commands, variables and input': {
    es: 'Las programaciones de un host pueden tener {0} MiB de comandos, variables y entrada',
    de: 'Die Zeitpläne eines Hosts dürfen {0} MiB an Befehlen, Variablen und Eingabe haben',
    it: 'Le pianificazioni di un host possono avere {0} MiB di comandi, variabili e input',
  },
  'The variable {0} has no value': {
    es: 'La variable {0} no tiene valor',
    de: 'Die Variable {0} hat keinen Wert',
    it: 'La variabile {0} non ha un valore',
  },
} satisfies Translations;
