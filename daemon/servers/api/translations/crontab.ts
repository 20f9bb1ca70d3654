import type { Translations } from '../locale.js';

export default {
  'It has no command': {
    es: 'No tiene comando',
    de: 'Sie hat keinen Befehl',
    it: 'Non ha un comando',
  },
  '{0} is neither a command nor an option that can be carried over': {
    es: '{0} no es un comando ni una opción que se pueda trasladar',
    de: '{0} ist weder ein Befehl noch eine übertragbare Option',
    it: '{0} non è un comando né un’opzione trasferibile',
  },
  'As in cron, the text after the first % is standard input; a percent sign is written \\%': {
    es: 'Como en cron, el texto tras el primer % es la entrada estándar; un signo de porcentaje se escribe \\%',
    de: 'Wie bei cron ist der Text nach dem ersten % die Standardeingabe; ein Prozentzeichen schreibt man \\%',
    it: 'Come in cron, il testo dopo il primo % è lo standard input; il segno di percentuale si scrive \\%',
  },
  'The option {0} is left out: every run is logged, and only a failure is told': {
    es: 'Se omite la opción {0}: cada ejecución se registra y solo se avisa de los fallos',
    de: 'Die Option {0} entfällt: Jeder Lauf wird protokolliert, und nur ein Fehler wird gemeldet',
    it: 'L’opzione {0} è omessa: ogni esecuzione è registrata e solo gli errori sono segnalati',
  },
  'A crontab may have {0} lines besides its comments': {
    es: 'Un crontab puede tener {0} líneas además de sus comentarios',
    de: 'Eine Crontab darf außer Kommentaren {0} Zeilen haben',
    it: 'Un crontab può avere {0} righe oltre ai commenti',
  },
  'A system crontab names its users itself': {
    es: 'Un crontab del sistema nombra a sus propios usuarios',
    de: 'Eine System-Crontab nennt ihre Benutzer selbst',
    it: 'Un crontab di sistema indica da sé i propri utenti',
  },
  '{0} may be a user or a command; say whether the format is user or system': {
    es: '{0} puede ser un usuario o un comando; indique si el formato es user o system',
    de: '{0} kann ein Benutzer oder ein Befehl sein; geben Sie an, ob das Format user oder system ist',
    it: '{0} può essere un utente o un comando; indicare se il formato è user o system',
  },
  "The times will be those of {0}, while this host's cron follows {1}": {
    es: 'Las horas serán las de {0}, mientras que el cron de este host sigue {1}',
    de: 'Es gelten die Zeiten von {0}, während der cron dieses Hosts {1} folgt',
    it: 'Gli orari saranno quelli di {0}, mentre il cron di questo host segue {1}',
  },
  '{0} sends no mail: output is kept with each job, and a failure raises an alert': {
    es: '{0} no envía correo: la salida se guarda con cada tarea y un fallo genera una alerta',
    de: '{0} verschickt keine Mail: Die Ausgabe bleibt beim Job, und ein Fehler löst einen Alarm aus',
    it: '{0} non invia posta: l’output resta con ogni job e un errore genera un avviso',
  },
  '{0} has no effect on a schedule': {
    es: '{0} no tiene efecto en una programación',
    de: '{0} hat auf einen Zeitplan keine Wirkung',
    it: '{0} non ha effetto su una pianificazione',
  },
  '{0} names a group or a login class, which a schedule cannot have': {
    es: '{0} nombra un grupo o una clase de inicio de sesión, que una programación no puede tener',
    de: '{0} nennt eine Gruppe oder Login-Klasse, die ein Zeitplan nicht haben kann',
    it: '{0} indica un gruppo o una classe di login, che una pianificazione non può avere',
  },
  'Its times are those of CRON_TZ={0}, and all schedules follow {1}': {
    es: 'Sus horas son las de CRON_TZ={0}, y todas las programaciones siguen {1}',
    de: 'Ihre Zeiten sind die von CRON_TZ={0}, und alle Zeitpläne folgen {1}',
    it: 'I suoi orari sono quelli di CRON_TZ={0}, e tutte le pianificazioni seguono {1}',
  },
  'The home folder {0} does not exist, so the job starts in /': {
    es: 'La carpeta personal {0} no existe, así que la tarea empieza en /',
    de: 'Der Home-Ordner {0} existiert nicht, daher startet der Job in /',
    it: 'La cartella home {0} non esiste, quindi il job parte da /',
  },
  'The quotes around this value do not match, or text follows them': {
    es: 'Las comillas de este valor no coinciden, o les sigue texto',
    de: 'Die Anführungszeichen um diesen Wert passen nicht zusammen, oder es folgt ihnen Text',
    it: 'Le virgolette di questo valore non corrispondono, o sono seguite da testo',
  },
  'It is not text in UTF-8': {
    es: 'No es texto en UTF-8',
    de: 'Sie ist kein Text in UTF-8',
    it: 'Non è testo in UTF-8',
  },
  '{0} asks for a random time; choose one': {
    es: '{0} pide una hora al azar; elija una',
    de: '{0} verlangt eine zufällige Zeit; wählen Sie eine',
    it: '{0} chiede un orario casuale; sceglierne uno',
  },
  '{0} is not a time field with rising numbers from {1} to {2}': {
    es: '{0} no es un campo de tiempo con números crecientes de {1} a {2}',
    de: '{0} ist kein Zeitfeld mit aufsteigenden Zahlen von {1} bis {2}',
    it: '{0} non è un campo orario con numeri crescenti da {1} a {2}',
  },
  '{0} counts from the end of each run, which a schedule does not': {
    es: '{0} cuenta desde el fin de cada ejecución, lo que una programación no hace',
    de: '{0} zählt ab dem Ende jedes Laufs, was ein Zeitplan nicht tut',
    it: '{0} conta dalla fine di ogni esecuzione, cosa che una pianificazione non fa',
  },
  '{0} is not one of {1}': {
    es: '{0} no es ninguno de {1}',
    de: '{0} ist keines von {1}',
    it: '{0} non è uno tra {1}',
  },
  'It is neither NAME=value nor five time fields and a command': {
    es: 'No es NOMBRE=valor ni cinco campos de tiempo y un comando',
    de: 'Sie ist weder NAME=Wert noch fünf Zeitfelder mit einem Befehl',
    it: 'Non è né NOME=valore né cinque campi orari e un comando',
  },
} satisfies Translations;
