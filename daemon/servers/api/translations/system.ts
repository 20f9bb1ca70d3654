import type { Translations } from '../locale.js';

export default {
  'HOST_CONTROL is off, so this host cannot be rebooted, halted or have its sysctls set from here': {
    es: 'HOST_CONTROL está desactivado, así que desde aquí no se puede reiniciar ni apagar este host, ni cambiar sus sysctl',
    de: 'HOST_CONTROL ist aus, daher lässt sich dieser Host von hier weder neu starten noch ausschalten, und seine Sysctls lassen sich nicht setzen',
    it: 'HOST_CONTROL è disattivato, quindi da qui non si può riavviare o spegnere questo host, né impostarne i sysctl',
  },
  'Only a daemon that runs as root can reboot or halt its host': {
    es: 'Solo un demonio que se ejecuta como root puede reiniciar o apagar su host',
    de: 'Nur ein Daemon, der als root läuft, kann seinen Host neu starten oder ausschalten',
    it: 'Solo un demone eseguito come root può riavviare o spegnere il proprio host',
  },
  'This host has no shutdown program': {
    es: 'Este host no tiene el programa shutdown',
    de: 'Dieser Host hat kein Programm shutdown',
    it: 'Questo host non ha il programma shutdown',
  },
  'A jail is restarted or stopped from its host': {
    es: 'Una jaula se reinicia o se detiene desde su host',
    de: 'Ein Jail wird von seinem Host aus neu gestartet oder gestoppt',
    it: 'Una jail si riavvia o si arresta dal suo host',
  },
  'The host is already shutting down': {
    es: 'El host ya se está apagando',
    de: 'Der Host fährt bereits herunter',
    it: "L'host si sta già arrestando",
  },
  'These jobs would be interrupted: {0}. Nothing was done; force does it all the same': {
    es: 'Se interrumpirían estos trabajos: {0}. No se hizo nada; con force se hace de todos modos',
    de: 'Diese Jobs würden unterbrochen: {0}. Nichts wurde getan; mit force geschieht es trotzdem',
    it: 'Questi job verrebbero interrotti: {0}. Non è stato fatto nulla; con force si procede comunque',
  },
  'The host could not be rebooted': {
    es: 'No se pudo reiniciar el host',
    de: 'Der Host konnte nicht neu gestartet werden',
    it: "Non è stato possibile riavviare l'host",
  },
  'The host could not be halted': {
    es: 'No se pudo apagar el host',
    de: 'Der Host konnte nicht ausgeschaltet werden',
    it: "Non è stato possibile spegnere l'host",
  },
  '{0} is not the name of a sysctl': {
    es: '{0} no es el nombre de un sysctl',
    de: '{0} ist kein Name eines Sysctls',
    it: '{0} non è il nome di un sysctl',
  },
  'There is no sysctl {0} that you may read': {
    es: 'No existe ningún sysctl {0} que usted pueda leer',
    de: 'Es gibt kein Sysctl {0}, das Sie lesen dürfen',
    it: 'Non esiste un sysctl {0} che sia consentito leggere',
  },
  'The value of a sysctl is one line': {
    es: 'El valor de un sysctl es una sola línea',
    de: 'Der Wert eines Sysctls ist eine Zeile',
    it: 'Il valore di un sysctl è una sola riga',
  },
  '{0} is a branch. Name one of its sysctls': {
    es: '{0} es una rama. Indique uno de sus sysctl',
    de: '{0} ist ein Zweig. Nennen Sie eines seiner Sysctls',
    it: '{0} è un ramo. Indicare uno dei suoi sysctl',
  },
  'There are more than {0} sysctls. Ask for a branch, such as vm': {
    es: 'Hay más de {0} sysctl. Pida una rama, como vm',
    de: 'Es gibt mehr als {0} Sysctls. Fragen Sie nach einem Zweig wie vm',
    it: 'Ci sono più di {0} sysctl. Chiedere un ramo, come vm',
  },
  '{0} cannot be read': {
    es: 'No se puede leer {0}',
    de: '{0} lässt sich nicht lesen',
    it: '{0} non è leggibile',
  },
  'The kernel does not take this value for {0}': {
    es: 'El núcleo no acepta este valor para {0}',
    de: 'Der Kernel nimmt diesen Wert für {0} nicht an',
    it: 'Il kernel non accetta questo valore per {0}',
  },
  'The kernel does not let {0} be set ({1})': {
    es: 'El núcleo no permite cambiar {0} ({1})',
    de: 'Der Kernel lässt nicht zu, dass {0} gesetzt wird ({1})',
    it: 'Il kernel non consente di impostare {0} ({1})',
  },
} satisfies Translations;
