import type { Translations } from '../locale.js';

export default {
  '{0}, {1}, serial number {2}': {
    es: '{0}, {1}, número de serie {2}',
    de: '{0}, {1}, Seriennummer {2}',
    it: '{0}, {1}, numero di serie {2}',
  },
  '{0}, in slot {1}': {
    es: '{0}, en la bahía {1}',
    de: '{0}, in Schacht {1}',
    it: '{0}, nello slot {1}',
  },
  'It is {0}: {1}.': {
    es: 'Es {0}: {1}.',
    de: 'Es ist {0}: {1}.',
    it: 'È {0}: {1}.',
  },
  'Pool {0} has it as {1}.': {
    es: 'El pool {0} lo tiene como {1}.',
    de: 'Pool {0} führt ihn als {1}.',
    it: 'Il pool {0} lo ha come {1}.',
  },
  'Disk {0} passes its self-assessment again': {
    es: 'El disco {0} vuelve a superar su autoevaluación',
    de: 'Datenträger {0} besteht seine Selbstbewertung wieder',
    it: 'Il disco {0} supera di nuovo la sua autovalutazione',
  },
  'Disk {0} says that it is failing': {
    es: 'El disco {0} indica que está fallando',
    de: 'Datenträger {0} meldet, dass er ausfällt',
    it: 'Il disco {0} segnala che si sta guastando',
  },
  'Replace it soon.': {
    es: 'Sustitúyalo pronto.',
    de: 'Ersetzen Sie ihn bald.',
    it: 'Sostituiscilo presto.',
  },
  'Disk {0} has passed a self-test': {
    es: 'El disco {0} ha superado una autoprueba',
    de: 'Datenträger {0} hat einen Selbsttest bestanden',
    it: 'Il disco {0} ha superato un autotest',
  },
  'Disk {0} has failed a self-test': {
    es: 'El disco {0} no ha superado una autoprueba',
    de: 'Datenträger {0} hat einen Selbsttest nicht bestanden',
    it: 'Il disco {0} non ha superato un autotest',
  },
  '{0}, up from {1}': {
    es: '{0}, antes {1}',
    de: '{0}, zuvor {1}',
    it: '{0}, prima {1}',
  },
  'Reallocated sectors: {0}': {
    es: 'Sectores reasignados: {0}',
    de: 'Ersetzte Sektoren: {0}',
    it: 'Settori riallocati: {0}',
  },
  'Unreadable sectors: {0}': {
    es: 'Sectores ilegibles: {0}',
    de: 'Unlesbare Sektoren: {0}',
    it: 'Settori illeggibili: {0}',
  },
  'Media errors: {0}': {
    es: 'Errores del medio: {0}',
    de: 'Medienfehler: {0}',
    it: 'Errori del supporto: {0}',
  },
  'Disk {0} has no unreadable sectors, and its error counts are not growing': {
    es: 'El disco {0} no tiene sectores ilegibles y sus errores no aumentan',
    de: 'Datenträger {0} hat keine unlesbaren Sektoren, und seine Fehler nehmen nicht zu',
    it: 'Il disco {0} non ha settori illeggibili e i suoi errori non aumentano',
  },
  'The errors of disk {0} are growing': {
    es: 'Los errores del disco {0} aumentan',
    de: 'Die Fehler von Datenträger {0} nehmen zu',
    it: 'Gli errori del disco {0} aumentano',
  },
  'Disk {0} has bad sectors': {
    es: 'El disco {0} tiene sectores defectuosos',
    de: 'Datenträger {0} hat defekte Sektoren',
    it: 'Il disco {0} ha settori danneggiati',
  },
  'Run a long self-test and a scrub, and have a spare ready. Growth counts as over after {0} days without any.':
    {
      es: 'Haga una autoprueba larga y una verificación, y tenga listo un repuesto. El aumento se da por terminado tras {0} días sin cambios.',
      de: 'Starten Sie einen langen Selbsttest und eine Prüfung, und halten Sie Ersatz bereit. Nach {0} Tagen ohne Zunahme gilt sie als beendet.',
      it: "Esegui un autotest lungo e una verifica, e tieni pronto un ricambio. L'aumento si considera finito dopo {0} giorni senza variazioni.",
    },
  'Disk {0} has used {1}% of its rated endurance': {
    es: 'El disco {0} ha consumido el {1}% de su vida útil nominal',
    de: 'Datenträger {0} hat {1}% seiner Nennlebensdauer verbraucht',
    it: 'Il disco {0} ha consumato il {1}% della sua durata nominale',
  },
  'Plan to replace it.': {
    es: 'Planifique su sustitución.',
    de: 'Planen Sie seinen Austausch.',
    it: 'Pianifica la sua sostituzione.',
  },
  'Disk {0} has cooled to {1} °C': {
    es: 'El disco {0} se ha enfriado a {1} °C',
    de: 'Datenträger {0} ist auf {1} °C abgekühlt',
    it: 'Il disco {0} si è raffreddato a {1} °C',
  },
  'Disk {0} is at {1} °C': {
    es: 'El disco {0} está a {1} °C',
    de: 'Datenträger {0} hat {1} °C',
    it: 'Il disco {0} è a {1} °C',
  },
  'It should stay at or below {0} °C. Check the fans and the airflow.': {
    es: 'No debería superar los {0} °C. Revise los ventiladores y el flujo de aire.',
    de: 'Er sollte höchstens {0} °C haben. Prüfen Sie Lüfter und Luftstrom.',
    it: "Non dovrebbe superare i {0} °C. Controlla le ventole e il flusso d'aria.",
  },
  'The health of some disks cannot be read': {
    es: 'No se puede leer el estado de algunos discos',
    de: 'Der Zustand einiger Datenträger lässt sich nicht auslesen',
    it: 'Non è possibile leggere lo stato di alcuni dischi',
  },
  'The health of the disks can be read again': {
    es: 'El estado de los discos se puede leer de nuevo',
    de: 'Der Zustand der Datenträger lässt sich wieder auslesen',
    it: 'Lo stato dei dischi si può leggere di nuovo',
  },
  'This host knows no disk called {0}': {
    es: 'Este host no conoce ningún disco llamado {0}',
    de: 'Dieser Host kennt keinen Datenträger namens {0}',
    it: 'Questo host non conosce alcun disco chiamato {0}',
  },
  '{0} fits both {1} and {2}. Give the id': {
    es: '{0} corresponde tanto a {1} como a {2}. Indique el id',
    de: '{0} passt auf {1} und auf {2}. Geben Sie die ID an',
    it: "{0} corrisponde sia a {1} sia a {2}. Indica l'id",
  },
  'Disk {0} is missing, or is not watched': {
    es: 'El disco {0} falta o no se supervisa',
    de: 'Datenträger {0} fehlt oder wird nicht überwacht',
    it: 'Il disco {0} manca o non è sorvegliato',
  },
  'Disk {0} is running a self-test already': {
    es: 'El disco {0} ya está haciendo una autoprueba',
    de: 'Datenträger {0} führt bereits einen Selbsttest aus',
    it: 'Il disco {0} sta già eseguendo un autotest',
  },
  'Disk {0} is there. Only a missing disk can be forgotten': {
    es: 'El disco {0} está presente. Solo se puede olvidar un disco que falta',
    de: 'Datenträger {0} ist vorhanden. Nur ein fehlender kann vergessen werden',
    it: 'Il disco {0} è presente. Si può dimenticare solo un disco mancante',
  },
  'A self-test is short or long, and not {0}': {
    es: 'Una autoprueba es short o long, no {0}',
    de: 'Ein Selbsttest ist short oder long, nicht {0}',
    it: 'Un autotest è short o long, non {0}',
  },
  'Without {0}, pool {1} would have no complete copy of its data on disks that are free of errors': {
    es: 'Sin {0}, el pool {1} no tendría una copia completa de sus datos en discos sin errores',
    de: 'Ohne {0} hätte Pool {1} keine vollständige Kopie seiner Daten auf fehlerfreien Datenträgern',
    it: 'Senza {0}, il pool {1} non avrebbe una copia completa dei suoi dati su dischi senza errori',
  },
  'A resilver of {0} has just begun, and may need {1}': {
    es: 'Acaba de empezar una reconstrucción de {0}, que puede necesitar {1}',
    de: 'Ein Resilvering von {0} hat gerade begonnen und braucht vielleicht {1}',
    it: 'È appena iniziata una ricostruzione di {0}, che potrebbe aver bisogno di {1}',
  },
  '{0} is {1} already': {
    es: '{0} ya está en estado {1}',
    de: '{0} ist bereits im Zustand {1}',
    it: '{0} è già nello stato {1}',
  },
  'Pool {0} is {1}. Bring its disks back first': {
    es: 'El pool {0} está en estado {1}. Recupere antes sus discos',
    de: 'Pool {0} ist im Zustand {1}. Holen Sie zuerst seine Datenträger zurück',
    it: 'Il pool {0} è nello stato {1}. Prima recupera i suoi dischi',
  },
  '{0} is a cache or spare disk. Exchange it with "zpool remove" and "zpool add"': {
    es: '{0} es un disco de caché o de reserva. Cámbielo con "zpool remove" y "zpool add"',
    de: '{0} ist ein Cache- oder Reservedatenträger. Tauschen Sie ihn mit "zpool remove" und "zpool add"',
    it: '{0} è un disco di cache o di riserva. Cambialo con "zpool remove" e "zpool add"',
  },
  '{0} is part of a replacement that is under way. To cancel that, detach the new disk': {
    es: '{0} forma parte de una sustitución en curso. Para cancelarla, separe el disco nuevo',
    de: '{0} gehört zu einem laufenden Austausch. Um ihn abzubrechen, trennen Sie den neuen Datenträger ab',
    it: '{0} fa parte di una sostituzione in corso. Per annullarla, stacca il nuovo disco',
  },
  '{0} is in no mirror, so it cannot be detached': {
    es: '{0} no está en un espejo y no se puede separar',
    de: '{0} ist in keinem Spiegel und kann nicht abgetrennt werden',
    it: '{0} non è in un mirror e non può essere staccato',
  },
  'The inventory point {0} holds none of the item {1}': {
    es: 'El punto de inventario {0} no tiene existencias del artículo {1}',
    de: 'Der Lagerort {0} hat keinen Bestand des Artikels {1}',
    it: "Il punto di inventario {0} non ha scorte dell'articolo {1}",
  },
  'The host boots from this pool. First give the new disk the partitions of a working one with "{0}", then choose its ZFS partition.':
    {
      es: 'El host arranca desde este pool. Primero copie al disco nuevo las particiones de uno que funcione con "{0}" y luego elija su partición ZFS.',
      de: 'Der Host startet von diesem Pool. Übertragen Sie zuerst mit "{0}" die Partitionen eines intakten Datenträgers auf den neuen, und wählen Sie dann dessen ZFS-Partition.',
      it: 'L\'host si avvia da questo pool. Prima copia sul nuovo disco le partizioni di uno funzionante con "{0}", poi scegli la sua partizione ZFS.',
    },
  'The host boots from this pool, but {0} has no boot partition and cannot boot it. For that it needs the partitions of {1}, with only its ZFS partition in the pool.':
    {
      es: 'El host arranca desde este pool, pero {0} no tiene partición de arranque y no puede arrancarlo. Para ello necesita las particiones de {1}, con solo su partición ZFS en el pool.',
      de: 'Der Host startet von diesem Pool, aber {0} hat keine Bootpartition und kann ihn nicht starten. Dazu braucht er die Partitionen von {1}, und nur seine ZFS-Partition gehört in den Pool.',
      it: "L'host si avvia da questo pool, ma {0} non ha una partizione di avvio e non può avviarlo. Per farlo gli servono le partizioni di {1}, con la sola partizione ZFS nel pool.",
    },
  'Install the boot loader on {0}: for BIOS, "gpart bootcode -b /boot/pmbr -p /boot/gptzfsboot -i INDEX {1}"; for UEFI, format its efi partition and copy /boot/loader.efi to efi/boot/bootx64.efi on it.':
    {
      es: 'Instale el cargador de arranque en {0}: con BIOS, "gpart bootcode -b /boot/pmbr -p /boot/gptzfsboot -i INDEX {1}"; con UEFI, formatee su partición efi y copie en ella /boot/loader.efi como efi/boot/bootx64.efi.',
      de: 'Installieren Sie den Bootloader auf {0}: für BIOS "gpart bootcode -b /boot/pmbr -p /boot/gptzfsboot -i INDEX {1}"; für UEFI formatieren Sie seine efi-Partition und kopieren /boot/loader.efi dort nach efi/boot/bootx64.efi.',
      it: 'Installa il boot loader su {0}: con BIOS, "gpart bootcode -b /boot/pmbr -p /boot/gptzfsboot -i INDEX {1}"; con UEFI, formatta la sua partizione efi e copiaci /boot/loader.efi come efi/boot/bootx64.efi.',
    },
  'Install the boot loader on {0}: "grub-install {1}" for BIOS; for UEFI, format its EFI partition and install there. On Proxmox, use "proxmox-boot-tool format" and "init".':
    {
      es: 'Instale el cargador de arranque en {0}: "grub-install {1}" con BIOS; con UEFI, formatee su partición EFI e instálelo allí. En Proxmox, use "proxmox-boot-tool format" e "init".',
      de: 'Installieren Sie den Bootloader auf {0}: "grub-install {1}" für BIOS; für UEFI formatieren Sie seine EFI-Partition und installieren dort. Unter Proxmox nehmen Sie "proxmox-boot-tool format" und "init".',
      it: 'Installa il boot loader su {0}: "grub-install {1}" con BIOS; con UEFI, formatta la sua partizione EFI e installalo lì. Su Proxmox usa "proxmox-boot-tool format" e "init".',
    },
  'Check /etc/fstab for swap or EFI partitions of the old disk.': {
    es: 'Revise si /etc/fstab nombra particiones de intercambio o EFI del disco antiguo.',
    de: 'Prüfen Sie /etc/fstab auf Swap- oder EFI-Partitionen des alten Datenträgers.',
    it: 'Controlla se /etc/fstab nomina partizioni di swap o EFI del vecchio disco.',
  },
  '{0} is in use by {1}': {
    es: '{0} está en uso por {1}',
    de: '{0} wird von {1} verwendet',
    it: '{0} è in uso da {1}',
  },
  '{0} is on the same disk as {1}, so {2} would lose both at once': {
    es: '{0} está en el mismo disco que {1}, así que {2} perdería ambos a la vez',
    de: '{0} liegt auf demselben Datenträger wie {1}, also verlöre {2} beide zugleich',
    it: '{0} è sullo stesso disco di {1}, quindi {2} li perderebbe entrambi insieme',
  },
  '{0} is neither a disk or partition that this host lists, nor the full path of a file': {
    es: '{0} no es un disco ni una partición de este host, ni la ruta completa de un archivo',
    de: '{0} ist weder ein Datenträger oder eine Partition dieses Hosts noch der volle Pfad einer Datei',
    it: '{0} non è un disco o una partizione di questo host, né il percorso completo di un file',
  },
  'A file can only replace another file': {
    es: 'Un archivo solo puede sustituir a otro archivo',
    de: 'Eine Datei kann nur eine andere Datei ersetzen',
    it: 'Un file può sostituire solo un altro file',
  },
  '{0} lies in the pool that it would be part of': {
    es: '{0} está dentro del pool del que formaría parte',
    de: '{0} liegt in dem Pool, zu dem es gehören würde',
    it: '{0} si trova nel pool di cui farebbe parte',
  },
  '{0} cannot be read: {1}': {
    es: 'No se puede leer {0}: {1}',
    de: '{0} lässt sich nicht lesen: {1}',
    it: 'Impossibile leggere {0}: {1}',
  },
  'not blank': {
    es: 'no está en blanco',
    de: 'nicht leer',
    it: 'non vuoto',
  },
  '{0} has {1}, and {2} needs {3}': {
    es: '{0} tiene {1} y {2} necesita {3}',
    de: '{0} hat {1}, und {2} braucht {3}',
    it: '{0} ha {1} e {2} richiede {3}',
  },
  'The serial number of {0} is not {1}': {
    es: 'El número de serie de {0} no es {1}',
    de: 'Die Seriennummer von {0} ist nicht {1}',
    it: 'Il numero di serie di {0} non è {1}',
  },
  '{0} holds data ({1}). To overwrite it, force it by its serial number or path: {2}': {
    es: '{0} contiene datos ({1}). Para sobrescribirlo, fuércelo con su número de serie o su ruta: {2}',
    de: '{0} enthält Daten ({1}). Zum Überschreiben bestätigen Sie mit Seriennummer oder Pfad: {2}',
    it: '{0} contiene dati ({1}). Per sovrascriverlo, forzalo con il numero di serie o il percorso: {2}',
  },
  'The replacement of {0} in pool {1} did not finish': {
    es: 'La sustitución de {0} en el pool {1} no terminó',
    de: 'Der Austausch von {0} in Pool {1} wurde nicht abgeschlossen',
    it: 'La sostituzione di {0} nel pool {1} non è terminata',
  },
  '{0} has failed, or is not in the pool.': {
    es: '{0} ha fallado o no está en el pool.',
    de: '{0} ist ausgefallen oder nicht im Pool.',
    it: '{0} si è guastato o non è nel pool.',
  },
  'Pool {0} is whole: {1} has replaced {2}': {
    es: 'El pool {0} está completo: {1} ha sustituido a {2}',
    de: 'Pool {0} ist vollständig: {1} hat {2} ersetzt',
    it: 'Il pool {0} è integro: {1} ha sostituito {2}',
  },
  '{0} has replaced {1}, but pool {2} still has a disk that is out of service': {
    es: '{0} ha sustituido a {1}, pero el pool {2} aún tiene un disco fuera de servicio',
    de: '{0} hat {1} ersetzt, aber Pool {2} hat noch einen Datenträger außer Betrieb',
    it: '{0} ha sostituito {1}, ma il pool {2} ha ancora un disco fuori servizio',
  },
  'Pool {0} has no device {1}': {
    es: 'El pool {0} no tiene el dispositivo {1}',
    de: 'Pool {0} hat kein Gerät {1}',
    it: 'Il pool {0} non ha il dispositivo {1}',
  },
  'Pool {0} is imported read-only': {
    es: 'El pool {0} está importado en solo lectura',
    de: 'Pool {0} ist schreibgeschützt importiert',
    it: 'Il pool {0} è importato in sola lettura',
  },
  '{0} is still {1}. Check its cable, or replace it': {
    es: '{0} sigue en estado {1}. Revise su cable o sustitúyalo',
    de: '{0} ist noch im Zustand {1}. Prüfen Sie sein Kabel oder ersetzen Sie ihn',
    it: '{0} è ancora nello stato {1}. Controlla il cavo o sostituiscilo',
  },
  "It is being replaced. The pool's page shows how far the resilver is.": {
    es: 'Se está sustituyendo. La página del pool muestra el avance de la reconstrucción.',
    de: 'Er wird gerade ersetzt. Die Seite des Pools zeigt, wie weit das Resilvering ist.',
    it: 'È in corso la sostituzione. La pagina del pool mostra a che punto è la ricostruzione.',
  },
  'A new disk needs {0}.': {
    es: 'Un disco nuevo necesita {0}.',
    de: 'Ein neuer Datenträger braucht {0}.',
    it: 'Un nuovo disco deve avere {0}.',
  },
  'Unused in this host: {0}, {1}': {
    es: 'Sin usar en este host: {0}, {1}',
    de: 'Ungenutzt in diesem Host: {0}, {1}',
    it: 'Inutilizzato in questo host: {0}, {1}',
  },
  'To replace it, open the pool in the console or run: {0}': {
    es: 'Para sustituirlo, abra el pool en la consola o ejecute: {0}',
    de: 'Zum Ersetzen öffnen Sie den Pool in der Konsole oder führen Sie aus: {0}',
    it: 'Per sostituirlo, apri il pool nella console o esegui: {0}',
  },
  'No spare disk in stock is large enough.': {
    es: 'Ningún disco de repuesto en existencias es lo bastante grande.',
    de: 'Kein Ersatzdatenträger im Bestand ist groß genug.',
    it: 'Nessun disco di ricambio in magazzino è abbastanza grande.',
  },
  '{0} (size unknown)': {
    es: '{0} (tamaño desconocido)',
    de: '{0} (Größe unbekannt)',
    it: '{0} (dimensione sconosciuta)',
  },
  'To take a spare from stock, give both item_id and point_id': {
    es: 'Para tomar un repuesto de las existencias, indique item_id y point_id',
    de: 'Um Ersatz aus dem Bestand zu nehmen, geben Sie item_id und point_id an',
    it: 'Per prelevare un ricambio dal magazzino, indica sia item_id sia point_id',
  },
} satisfies Translations;
