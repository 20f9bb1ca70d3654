import type { Translations } from '../locale.js';

export default {
  'This host knows no pool called {0}': {
    es: 'Este host no conoce ningún pool llamado {0}',
    de: 'Dieser Host kennt keinen Pool namens {0}',
    it: 'Questo host non conosce alcun pool chiamato {0}',
  },
  'Pool {0} is imported read-only, so it cannot be scrubbed': {
    es: 'El pool {0} está importado en solo lectura y no se puede verificar',
    de: 'Pool {0} ist schreibgeschützt importiert und kann nicht geprüft werden',
    it: 'Il pool {0} è importato in sola lettura e non può essere verificato',
  },
  'Pool {0} is imported. Only a missing pool can be forgotten': {
    es: 'El pool {0} está importado. Solo se puede olvidar un pool que falta',
    de: 'Pool {0} ist importiert. Nur ein fehlender Pool kann vergessen werden',
    it: 'Il pool {0} è importato. Si può dimenticare solo un pool mancante',
  },
  'About {0} can still be written.': {
    es: 'Aún se pueden escribir unos {0}.',
    de: 'Etwa {0} können noch geschrieben werden.',
    it: 'Si possono ancora scrivere circa {0}.',
  },
  'Data takes {0}% of its disks. Reservations, a quota or ZFS itself hold back the rest.': {
    es: 'Los datos ocupan el {0}% de sus discos. El resto lo retienen reservas, una cuota o el propio ZFS.',
    de: 'Daten belegen {0}% seiner Datenträger. Den Rest halten Reservierungen, eine Quota oder ZFS selbst zurück.',
    it: 'I dati occupano il {0}% dei suoi dischi. Il resto è trattenuto da prenotazioni, da una quota o da ZFS stesso.',
  },
  'Pool {0} is down to {1}% full': {
    es: 'La ocupación del pool {0} ha bajado al {1}%',
    de: 'Pool {0} ist nur noch zu {1}% belegt',
    it: "L'occupazione del pool {0} è scesa al {1}%",
  },
  'Dataset {0} has used {1}% of its quota': {
    es: 'El dataset {0} ha usado el {1}% de su cuota',
    de: 'Dataset {0} hat {1}% seiner Quota belegt',
    it: 'Il dataset {0} ha usato il {1}% della sua quota',
  },
  'Its quota of {0} includes its snapshots and the datasets below it.': {
    es: 'Su cuota de {0} incluye sus instantáneas y los datasets que contiene.',
    de: 'Seine Quota von {0} umfasst seine Snapshots und die Datasets darunter.',
    it: 'La sua quota di {0} comprende le sue istantanee e i dataset sottostanti.',
  },
  'Its refquota of {0} counts only its current files.': {
    es: 'Su refquota de {0} cuenta solo sus archivos actuales.',
    de: 'Seine Refquota von {0} zählt nur seine aktuellen Dateien.',
    it: 'La sua refquota di {0} conta solo i file attuali.',
  },
  'Dataset {0} is no longer near a quota': {
    es: 'El dataset {0} ya no está cerca de una cuota',
    de: 'Dataset {0} ist keiner Quota mehr nahe',
    it: 'Il dataset {0} non è più vicino a una quota',
  },
  'The file system at {0} is down to {1}% full': {
    es: 'La ocupación del sistema de archivos en {0} ha bajado al {1}%',
    de: 'Das Dateisystem unter {0} ist nur noch zu {1}% belegt',
    it: "L'occupazione del file system in {0} è scesa al {1}%",
  },
  'Resume the scrub': {
    es: 'Reanudar la verificación',
    de: 'Prüfung fortsetzen',
    it: 'Riprendi la verifica',
  },
  'Forget the pool': {
    es: 'Olvidar el pool',
    de: 'Pool vergessen',
    it: 'Dimentica il pool',
  },
  'Mark it as removable': {
    es: 'Marcarlo como extraíble',
    de: 'Als Wechselpool markieren',
    it: 'Segnalo come rimovibile',
  },
  'Pool {0} is missing': {
    es: 'Falta el pool {0}',
    de: 'Pool {0} fehlt',
    it: 'Manca il pool {0}',
  },
  'It has not been imported since {0}, and was {1} when last seen.': {
    es: 'No está importado desde {0}, y su último estado fue {1}.',
    de: 'Er ist seit {0} nicht importiert und war zuletzt im Zustand {1}.',
    it: 'Non è importato dal {0} e il suo ultimo stato era {1}.',
  },
  '"zpool import" shows whether its disks are there. Forget the pool if it is gone for good, or mark it as removable if it comes and goes.':
    {
      es: '"zpool import" muestra si sus discos están presentes. Olvide el pool si ya no existe, o márquelo como extraíble si va y viene.',
      de: '"zpool import" zeigt, ob seine Datenträger da sind. Vergessen Sie den Pool, wenn er endgültig fort ist, oder markieren Sie ihn als Wechselpool, wenn er kommt und geht.',
      it: '"zpool import" mostra se i suoi dischi sono presenti. Dimentica il pool se non c\'è più, o segnalo come rimovibile se va e viene.',
    },
  'Pool {0} is imported again, and {1}': {
    es: 'El pool {0} vuelve a estar importado, en estado {1}',
    de: 'Pool {0} ist wieder importiert und im Zustand {1}',
    it: 'Il pool {0} è di nuovo importato, nello stato {1}',
  },
  'Pool {0} is ONLINE again': {
    es: 'El pool {0} vuelve a estar ONLINE',
    de: 'Pool {0} ist wieder ONLINE',
    it: 'Il pool {0} è di nuovo ONLINE',
  },
  'Pool {0} has no failed disk any more': {
    es: 'El pool {0} ya no tiene discos averiados',
    de: 'Pool {0} hat keinen ausgefallenen Datenträger mehr',
    it: 'Il pool {0} non ha più dischi guasti',
  },
  'Pool {0} shows no errors any more': {
    es: 'El pool {0} ya no muestra errores',
    de: 'Pool {0} zeigt keine Fehler mehr',
    it: 'Il pool {0} non mostra più errori',
  },
  'Pool {0} needs attention: {1}': {
    es: 'El pool {0} requiere atención: {1}',
    de: 'Pool {0} braucht Aufmerksamkeit: {1}',
    it: 'Il pool {0} richiede attenzione: {1}',
  },
  'ZFS reports nothing wrong with pool {0} any more': {
    es: 'ZFS ya no informa de problemas en el pool {0}',
    de: 'ZFS meldet für Pool {0} keine Probleme mehr',
    it: 'ZFS non segnala più problemi nel pool {0}',
  },
  'Disk {0} is {1}: {2}.': {
    es: 'El disco {0} está en estado {1}: {2}.',
    de: 'Datenträger {0} ist im Zustand {1}: {2}.',
    it: 'Il disco {0} è nello stato {1}: {2}.',
  },
  'Pool {0} has damage that ZFS could not repair': {
    es: 'El pool {0} tiene daños que ZFS no pudo reparar',
    de: 'Pool {0} hat Schäden, die ZFS nicht reparieren konnte',
    it: 'Il pool {0} ha danni che ZFS non ha potuto riparare',
  },
  'The scrub of {0} had to repair {1}': {
    es: 'La verificación de {0} tuvo que reparar {1}',
    de: 'Die Prüfung von {0} musste {1} reparieren',
    it: 'La verifica di {0} ha dovuto riparare {1}',
  },
  '"zpool status -v" names the files. Restore or delete them, then scrub again.': {
    es: '"zpool status -v" indica los archivos. Restáurelos o bórrelos y verifique de nuevo.',
    de: '"zpool status -v" nennt die Dateien. Stellen Sie sie wieder her oder löschen Sie sie, und prüfen Sie erneut.',
    it: '"zpool status -v" indica i file. Ripristinali o eliminali, poi ripeti la verifica.',
  },
  'No data was lost, but a disk, cable or controller returned bad data. A clean scrub clears this alert.': {
    es: 'No se perdieron datos, pero un disco, cable o controladora devolvió datos erróneos. Una verificación limpia cierra esta alerta.',
    de: 'Es gingen keine Daten verloren, aber ein Datenträger, Kabel oder Controller lieferte falsche Daten. Eine fehlerfreie Prüfung hebt diese Meldung auf.',
    it: 'Nessun dato è andato perso, ma un disco, un cavo o un controller ha restituito dati errati. Una verifica pulita chiude questo avviso.',
  },
  'The last scrub of {0} found nothing wrong': {
    es: 'La última verificación de {0} no encontró problemas',
    de: 'Die letzte Prüfung von {0} fand keine Fehler',
    it: "L'ultima verifica di {0} non ha trovato problemi",
  },
  'Pool {0} had a resilver that nobody asked for': {
    es: 'El pool {0} tuvo una reconstrucción que nadie pidió',
    de: 'Pool {0} hatte ein Resilvering, das niemand angefordert hat',
    it: 'Il pool {0} ha avuto una ricostruzione che nessuno ha richiesto',
  },
  "A disk dropped out and came back, or a hot spare took its place. Check the disks, their cables and the kernel's log.":
    {
      es: 'Un disco se desconectó y volvió, o un disco de reserva ocupó su lugar. Revise los discos, sus cables y el registro del kernel.',
      de: 'Ein Datenträger fiel aus und kam zurück, oder ein Hot Spare sprang ein. Prüfen Sie die Datenträger, ihre Kabel und das Kernel-Protokoll.',
      it: 'Un disco si è scollegato ed è tornato, oppure un disco di riserva ha preso il suo posto. Controlla i dischi, i cavi e il log del kernel.',
    },
  'The scrub of {0} has been paused since {1}': {
    es: 'La verificación de {0} está en pausa desde {1}',
    de: 'Die Prüfung von {0} ist seit {1} angehalten',
    it: 'La verifica di {0} è in pausa dal {1}',
  },
  'No other scrub of this pool can start until this one is resumed or canceled.': {
    es: 'No puede empezar otra verificación de este pool hasta que esta se reanude o se cancele.',
    de: 'Keine andere Prüfung dieses Pools kann beginnen, bis diese fortgesetzt oder abgebrochen wird.',
    it: "Nessun'altra verifica di questo pool può iniziare finché questa non viene ripresa o annullata.",
  },
  'The scrub of {0} is no longer paused': {
    es: 'La verificación de {0} ya no está en pausa',
    de: 'Die Prüfung von {0} ist nicht mehr angehalten',
    it: 'La verifica di {0} non è più in pausa',
  },
  'Pool {0} has had no whole scrub for over {1} days': {
    es: 'El pool {0} lleva más de {1} días sin una verificación completa',
    de: 'Pool {0} wurde seit über {1} Tagen nicht vollständig geprüft',
    it: 'Il pool {0} non ha una verifica completa da oltre {1} giorni',
  },
  'The last one ended on {0}.': {
    es: 'La última terminó el {0}.',
    de: 'Die letzte Prüfung endete am {0}.',
    it: "L'ultima è terminata il {0}.",
  },
  'None is on record since {0}.': {
    es: 'No consta ninguna desde {0}.',
    de: 'Seit {0} ist keine Prüfung verzeichnet.',
    it: 'Non ne risulta nessuna dal {0}.',
  },
  'A scrub finds damage while a good copy is left. Start one now, and give the pool a scrub schedule.': {
    es: 'Una verificación encuentra daños mientras queda una copia buena. Inicie una ahora y programe las siguientes.',
    de: 'Eine Prüfung findet Schäden, solange noch eine gute Kopie da ist. Starten Sie jetzt eine und legen Sie einen Zeitplan an.',
    it: 'Una verifica trova i danni finché resta una copia buona. Avviane una ora e pianifica le prossime.',
  },
  'Pool {0} was scrubbed on {1}': {
    es: 'El pool {0} se verificó el {1}',
    de: 'Pool {0} wurde am {1} geprüft',
    it: 'Il pool {0} è stato verificato il {1}',
  },
  'Some pools or file systems cannot be read in full': {
    es: 'Algunos pools o sistemas de archivos no se pueden leer por completo',
    de: 'Einige Pools oder Dateisysteme lassen sich nicht vollständig auslesen',
    it: 'Alcuni pool o file system non si possono leggere per intero',
  },
  'Their alerts stay as they are, and new trouble there would go unseen.': {
    es: 'Sus alertas quedan como están, y un problema nuevo pasaría inadvertido.',
    de: 'Ihre Meldungen bleiben, wie sie sind, und neue Probleme dort blieben unbemerkt.',
    it: 'I loro avvisi restano come sono e un nuovo problema passerebbe inosservato.',
  },
  'All pools and file systems can be read again': {
    es: 'Todos los pools y sistemas de archivos se pueden leer de nuevo',
    de: 'Alle Pools und Dateisysteme lassen sich wieder auslesen',
    it: 'Tutti i pool e i file system si possono leggere di nuovo',
  },
  'zpool is answering again': {
    es: 'zpool vuelve a responder',
    de: 'zpool antwortet wieder',
    it: 'zpool risponde di nuovo',
  },
  'The TLS certificate is no longer about to expire': {
    es: 'El certificado TLS ya no está a punto de caducar',
    de: 'Das TLS-Zertifikat läuft nicht mehr demnächst ab',
    it: 'Il certificato TLS non è più in scadenza',
  },
} satisfies Translations;
