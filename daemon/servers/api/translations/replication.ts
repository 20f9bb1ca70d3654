import type { Translations } from '../locale.js';

export default {
  '{0} has over {1} snapshots. /api/snapshots/ lists them in pages': {
    es: '{0} tiene más de {1} instantáneas. /api/snapshots/ las lista por páginas',
    de: '{0} hat über {1} Snapshots. /api/snapshots/ listet sie seitenweise auf',
    it: '{0} ha più di {1} snapshot. /api/snapshots/ li elenca a pagine',
  },
  'a dataset name such as tank/tmp, a pattern such as */cache, or a user property with its value such as com.sun:auto-snapshot=false':
    {
      es: 'un nombre de dataset como tank/tmp, un patrón como */cache, o una propiedad de usuario con su valor como com.sun:auto-snapshot=false',
      de: 'ein Dataset-Name wie tank/tmp, ein Muster wie */cache oder eine Benutzereigenschaft mit ihrem Wert wie com.sun:auto-snapshot=false',
      it: 'un nome di dataset come tank/tmp, un modello come */cache, o una proprietà utente con il suo valore come com.sun:auto-snapshot=false',
    },
  'A jump host needs a host to jump to': {
    es: 'Un host de salto necesita un host al que saltar',
    de: 'Ein Sprunghost braucht einen Host, zu dem er springt',
    it: 'Un jump host richiede un host da raggiungere',
  },
  '{0}: the copy is too far behind': {
    es: '{0}: la copia lleva demasiado retraso',
    de: '{0}: die Kopie liegt zu weit zurück',
    it: '{0}: la copia è troppo indietro',
  },
  '{0}: the copy has caught up': {
    es: '{0}: la copia se ha puesto al día',
    de: '{0}: die Kopie hat aufgeholt',
    it: '{0}: la copia è di nuovo aggiornata',
  },
  'The copy has no snapshot yet.': {
    es: 'La copia aún no tiene ninguna instantánea.',
    de: 'Die Kopie hat noch keinen Snapshot.',
    it: 'La copia non ha ancora alcuno snapshot.',
  },
  "The copy's newest snapshot was taken at {0}.": {
    es: 'La instantánea más reciente de la copia se tomó el {0}.',
    de: 'Der neueste Snapshot der Kopie stammt vom {0}.',
    it: 'Lo snapshot più recente della copia risale al {0}.',
  },
  'Newer ones have been waiting since {0}.': {
    es: 'Hay otras más recientes esperando desde el {0}.',
    de: 'Neuere warten seit dem {0}.',
    it: 'Altri più recenti sono in attesa dal {0}.',
  },
  "No newer one is known. Check whatever takes the source's snapshots.": {
    es: 'No se conoce ninguna más reciente. Revise lo que toma las instantáneas del origen.',
    de: 'Ein neuerer ist nicht bekannt. Prüfen Sie, was die Snapshots der Quelle erstellt.',
    it: "Non se ne conosce uno più recente. Controllare ciò che crea gli snapshot dell'origine.",
  },
  'The removable disk or host has been away since {0}. Bring it back, and the task runs.': {
    es: 'El disco o host extraíble está ausente desde el {0}. Cuando vuelva, la tarea se ejecutará.',
    de: 'Der Wechseldatenträger oder Host fehlt seit dem {0}. Sobald er zurück ist, läuft die Aufgabe.',
    it: "Il disco o host rimovibile è assente dal {0}. Appena torna, l'attività viene eseguita.",
  },
  '{0}: the target is {1}% full': {
    es: '{0}: el destino está lleno al {1}%',
    de: '{0}: das Ziel ist zu {1}% voll',
    it: '{0}: la destinazione è piena al {1}%',
  },
  '{0}: the target has room again': {
    es: '{0}: el destino vuelve a tener espacio',
    de: '{0}: das Ziel hat wieder Platz',
    it: '{0}: la destinazione ha di nuovo spazio',
  },
  '{0} were free after the last run. Keep fewer snapshots there, or add space.': {
    es: 'Tras la última ejecución quedaban {0} libres. Conserve allí menos instantáneas o añada espacio.',
    de: 'Nach dem letzten Lauf waren {0} frei. Behalten Sie dort weniger Snapshots, oder schaffen Sie Platz.',
    it: "Dopo l'ultima esecuzione erano liberi {0}. Conservare lì meno snapshot o aggiungere spazio.",
  },
  '{0}: the copy failed its verification': {
    es: '{0}: la copia no superó la verificación',
    de: '{0}: die Kopie hat die Prüfung nicht bestanden',
    it: '{0}: la copia non ha superato la verifica',
  },
  '{0}: the copy passed its verification': {
    es: '{0}: la copia superó la verificación',
    de: '{0}: die Kopie hat die Prüfung bestanden',
    it: '{0}: la copia ha superato la verifica',
  },
  'If a snapshot cannot be read, look at zpool status on that side. To replace a damaged copy, reset the task and run it.':
    {
      es: 'Si una instantánea no se puede leer, consulte zpool status en ese lado. Para sustituir una copia dañada, reinicie la tarea y ejecútela.',
      de: 'Ist ein Snapshot nicht lesbar, sehen Sie auf dieser Seite in zpool status nach. Um eine beschädigte Kopie zu ersetzen, setzen Sie die Aufgabe zurück und führen Sie sie aus.',
      it: "Se uno snapshot non è leggibile, controllare zpool status su quel lato. Per sostituire una copia danneggiata, reimpostare l'attività ed eseguirla.",
    },
  'Verify it again': {
    es: 'Verificar de nuevo',
    de: 'Erneut prüfen',
    it: 'Verifica di nuovo',
  },
  'A task that pulls cannot keep only what the source has, or the source could erase its copy. Give it retention rules':
    {
      es: 'Una tarea que recoge los datos no puede conservar solo lo que tiene el origen, pues este podría borrar su copia. Asígnele reglas de retención',
      de: 'Eine abholende Aufgabe darf nicht nur behalten, was die Quelle hat, sonst könnte die Quelle ihre Kopie löschen. Geben Sie ihr Aufbewahrungsregeln',
      it: "Un'attività che preleva non può conservare solo ciò che ha l'origine, altrimenti questa potrebbe cancellare la propria copia. Assegnarle regole di conservazione",
    },
  'A task keeps its direction. Create another': {
    es: 'Una tarea conserva su dirección. Cree otra',
    de: 'Eine Aufgabe behält ihre Richtung. Legen Sie eine weitere an',
    it: "Un'attività mantiene la sua direzione. Crearne un'altra",
  },
  'A task that pulls needs a host': {
    es: 'Una tarea que recoge los datos necesita un host',
    de: 'Eine abholende Aufgabe braucht einen Host',
    it: "Un'attività che preleva richiede un host",
  },
  '{0} has no conflict to repair': {
    es: '{0} no tiene ningún conflicto que reparar',
    de: '{0} hat keinen Konflikt, der zu beheben wäre',
    it: '{0} non ha conflitti da risolvere',
  },
  '{0} has no snapshot in common to roll back to. Set it aside': {
    es: '{0} no tiene ninguna instantánea en común a la que volver. Apártelo',
    de: '{0} hat keinen gemeinsamen Snapshot, auf den es zurückgesetzt werden könnte. Legen Sie es beiseite',
    it: '{0} non ha uno snapshot in comune a cui tornare. Metterlo da parte',
  },
  'This task knows no pool with the GUID {0}': {
    es: 'Esta tarea no conoce ningún pool con el GUID {0}',
    de: 'Diese Aufgabe kennt keinen Pool mit der GUID {0}',
    it: 'Questa attività non conosce alcun pool con il GUID {0}',
  },
  "Adopting needs the confirm value of a dry run with these patterns and the task's present retention": {
    es: 'Para adoptar se necesita el valor confirm de una simulación con estos patrones y la retención actual de la tarea',
    de: 'Zum Übernehmen ist der Wert confirm eines Probelaufs mit diesen Mustern und der jetzigen Aufbewahrung der Aufgabe nötig',
    it: "Per adottare serve il valore confirm di una simulazione con questi modelli e la conservazione attuale dell'attività",
  },
  '{0} is not among the datasets of this task, {1} and those below it': {
    es: '{0} no está entre los datasets de esta tarea: {1} y los que tiene debajo',
    de: '{0} gehört nicht zu den Datasets dieser Aufgabe, also {1} und denen darunter',
    it: '{0} non è tra i dataset di questa attività, cioè {1} e quelli sottostanti',
  },
  '{0} is being restored already': {
    es: '{0} ya se está restaurando',
    de: '{0} wird bereits wiederhergestellt',
    it: '{0} è già in corso di ripristino',
  },
  'There is no {0} to restore': {
    es: 'No existe {0} para restaurar',
    de: 'Es gibt kein {0} zum Wiederherstellen',
    it: 'Non esiste {0} da ripristinare',
  },
  '{0} exists, and a restore overwrites nothing. Choose a name that is free': {
    es: '{0} existe, y una restauración no sobrescribe nada. Elija un nombre libre',
    de: '{0} existiert, und eine Wiederherstellung überschreibt nichts. Wählen Sie einen freien Namen',
    it: '{0} esiste, e un ripristino non sovrascrive nulla. Scegliere un nome libero',
  },
  '{0} must lie directly below a dataset or pool that exists, and have at most 245 characters': {
    es: '{0} debe estar justo debajo de un dataset o pool existente y tener como máximo 245 caracteres',
    de: '{0} muss direkt unter einem vorhandenen Dataset oder Pool liegen und darf höchstens 245 Zeichen haben',
    it: '{0} deve trovarsi subito sotto un dataset o pool esistente e avere al massimo 245 caratteri',
  },
  'a pattern for the part of a name after the @, such as autosnap_*': {
    es: 'un patrón para la parte del nombre tras la @, como autosnap_*',
    de: 'ein Muster für den Teil eines Namens nach dem @, etwa autosnap_*',
    it: 'un modello per la parte del nome dopo la @, come autosnap_*',
  },
  "Each button repairs every dataset that it can. To choose for each one, open the task's details, or add --only to deckhand replicate --repair.":
    {
      es: 'Cada botón repara todos los datasets que puede. Para elegir uno por uno, abra los detalles de la tarea o añada --only a deckhand replicate --repair.',
      de: 'Jede Schaltfläche repariert alle Datasets, bei denen das geht. Um einzeln zu wählen, öffnen Sie die Details der Aufgabe oder ergänzen Sie deckhand replicate --repair um --only.',
      it: "Ogni pulsante ripara tutti i dataset che può. Per scegliere uno per uno, aprire i dettagli dell'attività o aggiungere --only a deckhand replicate --repair.",
    },
  '{0}: the last run succeeded': {
    es: '{0}: la última ejecución tuvo éxito',
    de: '{0}: der letzte Lauf war erfolgreich',
    it: "{0}: l'ultima esecuzione è riuscita",
  },
  '{0}: some datasets are left behind until you step in': {
    es: '{0}: algunos datasets se quedan atrás hasta que usted intervenga',
    de: '{0}: einige Datasets bleiben zurück, bis Sie eingreifen',
    it: '{0}: alcuni dataset restano indietro finché non si interviene',
  },
  '{0}: old snapshots are pruned again': {
    es: '{0}: las instantáneas antiguas vuelven a eliminarse',
    de: '{0}: alte Snapshots werden wieder entfernt',
    it: '{0}: i vecchi snapshot vengono di nuovo eliminati',
  },
  '{0} is held by replication task {1}, which copies it to {2}. To lift the hold: deckhand replicate release {3}':
    {
      es: '{0} está retenida por la tarea de replicación {1}, que la copia a {2}. Para liberarla: deckhand replicate release {3}',
      de: '{0} wird von der Replikationsaufgabe {1} gehalten, die ihn nach {2} kopiert. Zum Freigeben: deckhand replicate release {3}',
      it: "{0} è trattenuto dall'attività di replica {1}, che lo copia su {2}. Per rilasciarlo: deckhand replicate release {3}",
    },
  '{0} is held by zfs hold, or by a replication task of another host': {
    es: '{0} está retenida por zfs hold o por una tarea de replicación de otro host',
    de: '{0} wird von zfs hold oder von einer Replikationsaufgabe eines anderen Hosts gehalten',
    it: "{0} è trattenuto da zfs hold o da un'attività di replica di un altro host",
  },
} satisfies Translations;
