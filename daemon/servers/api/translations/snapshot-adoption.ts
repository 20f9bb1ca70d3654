import type { Translations } from '../locale.js';

export default {
  'it is not UTF-8': { es: 'no es UTF-8', de: 'sie ist nicht UTF-8', it: 'non è UTF-8' },
  'skip_unchanged needs the property written, which this ZFS lacks': {
    es: 'skip_unchanged necesita la propiedad written, que este ZFS no tiene',
    de: 'skip_unchanged braucht die Eigenschaft written, die diesem ZFS fehlt',
    it: 'skip_unchanged richiede la proprietà written, che manca in questo ZFS',
  },
  'The snapshots or the retention are not those of the preview. Look at it again': {
    es: 'Las instantáneas o la retención no son las de la vista previa. Revísela de nuevo',
    de: 'Die Snapshots oder die Aufbewahrung sind nicht die der Vorschau. Sehen Sie sie noch einmal an',
    it: "Gli snapshot o la conservazione non sono quelli dell'anteprima. La controlli di nuovo",
  },
  'Line {0} of the sanoid file: {1}': {
    es: 'Línea {0} del archivo de sanoid: {1}',
    de: 'Zeile {0} der sanoid-Datei: {1}',
    it: 'Riga {0} del file di sanoid: {1}',
  },
  'there are over {0} sections': {
    es: 'hay más de {0} secciones',
    de: 'es gibt mehr als {0} Abschnitte',
    it: 'ci sono più di {0} sezioni',
  },
  '{0} is neither [section] nor key = value': {
    es: '{0} no es ni [sección] ni clave = valor',
    de: '{0} ist weder [Abschnitt] noch Schlüssel = Wert',
    it: '{0} non è né [sezione] né chiave = valore',
  },
  '{0} stands before the first [section]': {
    es: '{0} está antes de la primera [sección]',
    de: '{0} steht vor dem ersten [Abschnitt]',
    it: '{0} precede la prima [sezione]',
  },
  '{0} has another value on line {1}': {
    es: '{0} tiene otro valor en la línea {1}',
    de: '{0} hat in Zeile {1} einen anderen Wert',
    it: '{0} ha un altro valore alla riga {1}',
  },
  'write the value of {0} on one line': {
    es: 'escriba el valor de {0} en una sola línea',
    de: 'schreiben Sie den Wert von {0} in eine Zeile',
    it: 'scriva il valore di {0} su una sola riga',
  },
  '{0} must be a whole number up to {1}, not {2}': {
    es: '{0} debe ser un número entero de hasta {1}, no {2}',
    de: '{0} muss eine ganze Zahl bis {1} sein, nicht {2}',
    it: '{0} deve essere un numero intero fino a {1}, non {2}',
  },
  '{0} must be yes or no, not {1}': {
    es: '{0} debe ser yes o no, y no {1}',
    de: '{0} muss yes oder no sein, nicht {1}',
    it: '{0} deve essere yes o no, non {1}',
  },
  'frequent_period must be above 0': {
    es: 'frequent_period debe ser mayor que 0',
    de: 'frequent_period muss größer als 0 sein',
    it: 'frequent_period deve essere maggiore di 0',
  },
  'There is no template {0}; sanoid ignores it too': {
    es: 'No existe la plantilla {0}; sanoid también la ignora',
    de: 'Es gibt keine Vorlage {0}; auch sanoid ignoriert sie',
    it: 'Il modello {0} non esiste; anche sanoid lo ignora',
  },
  '{0} has no effect in a template, in sanoid either': {
    es: '{0} no tiene efecto en una plantilla, tampoco en sanoid',
    de: '{0} wirkt in einer Vorlage nicht, auch nicht in sanoid',
    it: '{0} non ha effetto in un modello, nemmeno in sanoid',
  },
  'This host has no dataset {0}': {
    es: 'Este equipo no tiene el dataset {0}',
    de: 'Dieser Host hat kein Dataset {0}',
    it: 'Questo host non ha il dataset {0}',
  },
  'The later section {0} overrides this one, as it does in sanoid': {
    es: 'La sección posterior {0} prevalece sobre esta, igual que en sanoid',
    de: 'Der spätere Abschnitt {0} überschreibt diesen, wie in sanoid',
    it: 'La sezione successiva {0} prevale su questa, come in sanoid',
  },
  '{0} is not carried over: the last snapshot of each period is the one that is kept': {
    es: '{0} no se traslada: se conserva la última instantánea de cada periodo',
    de: '{0} wird nicht übernommen: Der letzte Snapshot jedes Zeitraums bleibt erhalten',
    it: "{0} non viene trasferito: si conserva l'ultimo snapshot di ogni periodo",
  },
  '{0} is not carried over: Deckhand has its own alerts for late snapshots and full pools': {
    es: '{0} no se traslada: Deckhand tiene sus propias alertas de instantáneas atrasadas y pools llenos',
    de: '{0} wird nicht übernommen: Deckhand hat eigene Alarme für verspätete Snapshots und volle Pools',
    it: '{0} non viene trasferito: Deckhand ha i propri avvisi per snapshot in ritardo e pool pieni',
  },
  '{0} is not carried over': {
    es: '{0} no se traslada',
    de: '{0} wird nicht übernommen',
    it: '{0} non viene trasferito',
  },
  'The scripts run once for each schedule and not for each dataset, the second always runs, and neither gets SANOID_TYPES or SANOID_PRE_FAILURE':
    {
      es: 'Los scripts se ejecutan una vez por programación y no por dataset, el segundo se ejecuta siempre, y ninguno recibe SANOID_TYPES ni SANOID_PRE_FAILURE',
      de: 'Die Skripte laufen einmal je Zeitplan und nicht je Dataset, das zweite läuft immer, und keines erhält SANOID_TYPES oder SANOID_PRE_FAILURE',
      it: 'Gli script vengono eseguiti una volta per pianificazione e non per dataset, il secondo sempre, e nessuno riceve SANOID_TYPES o SANOID_PRE_FAILURE',
    },
  "This section only prunes, so it gives no schedule. For a copy, set the replication task's retention": {
    es: 'Esta sección solo depura, así que no da ninguna programación. Para una copia, defina la retención de la tarea de replicación',
    de: 'Dieser Abschnitt räumt nur auf und ergibt keinen Zeitplan. Setzen Sie für eine Kopie die Aufbewahrung der Replikationsaufgabe',
    it: "Questa sezione elimina soltanto, quindi non dà alcuna pianificazione. Per una copia imposti la conservazione dell'attività di replica",
  },
  'autoprune is off, so the schedule keeps the last {0} snapshots': {
    es: 'autoprune está desactivado, así que la programación conserva las últimas {0} instantáneas',
    de: 'autoprune ist aus, daher behält der Zeitplan die letzten {0} Snapshots',
    it: 'autoprune è disattivato, quindi la pianificazione conserva gli ultimi {0} snapshot',
  },
  'A script cannot run without a limit, and gets {0} seconds': {
    es: 'Un script no puede ejecutarse sin límite, y dispone de {0} segundos',
    de: 'Ein Skript kann nicht unbegrenzt laufen und erhält {0} Sekunden',
    it: 'Uno script non può essere eseguito senza limite, e ha {0} secondi',
  },
  "It has a schedule of its own, so its snapshots are no longer taken at one instant with its parent's": {
    es: 'Tiene su propia programación, así que sus instantáneas ya no se toman en el mismo instante que las de su padre',
    de: 'Es hat einen eigenen Zeitplan, daher entstehen seine Snapshots nicht mehr zugleich mit denen des übergeordneten Datasets',
    it: 'Ha una propria pianificazione, quindi i suoi snapshot non vengono più creati nello stesso istante di quelli del padre',
  },
  'Each child of {0} gets a schedule of its own; one that is made later has none until you import again': {
    es: 'Cada hijo de {0} recibe su propia programación; uno creado más tarde no tendrá ninguna hasta que vuelva a importar',
    de: 'Jedes Kind von {0} erhält einen eigenen Zeitplan; ein später angelegtes hat keinen, bis Sie erneut importieren',
    it: "Ogni figlio di {0} riceve una propria pianificazione; uno creato in seguito non ne ha finché non ripete l'importazione",
  },
  'The sanoid file has no section that takes snapshots': {
    es: 'El archivo de sanoid no tiene ninguna sección que tome instantáneas',
    de: 'Die sanoid-Datei hat keinen Abschnitt, der Snapshots erstellt',
    it: 'Il file di sanoid non ha alcuna sezione che crei snapshot',
  },
  '{0} has a schedule already, which stays as it is': {
    es: '{0} ya tiene una programación, que queda como está',
    de: '{0} hat bereits einen Zeitplan, der unverändert bleibt',
    it: "{0} ha già una pianificazione, che resta com'è",
  },
} satisfies Translations;
