import type { Translations } from '../locale.js';

export default {
  'Run it now': {
    es: 'Ejecutar ahora',
    de: 'Jetzt ausführen',
    it: 'Esegui ora',
  },
  'Snapshots of {0}': {
    es: 'Instantáneas de {0}',
    de: 'Snapshots von {0}',
    it: 'Snapshot di {0}',
  },
  'Scrub of {0}': {
    es: 'Verificación de {0}',
    de: 'Scrub von {0}',
    it: 'Scrub di {0}',
  },
  'Replication of {0} to {1}': {
    es: 'Replicación de {0} a {1}',
    de: 'Replikation von {0} nach {1}',
    it: 'Replica di {0} su {1}',
  },
  "Another machine may be posing as the target. If its host key was changed on purpose, put the new fingerprint in the task's fingerprint field.":
    {
      es: 'Puede que otra máquina se haga pasar por el destino. Si su clave se cambió a propósito, ponga la nueva huella en el campo fingerprint de la tarea.',
      de: 'Möglicherweise gibt sich eine andere Maschine als das Ziel aus. Wurde der Hostschlüssel absichtlich geändert, tragen Sie den neuen Fingerabdruck in das Feld fingerprint der Aufgabe ein.',
      it: "Un'altra macchina potrebbe spacciarsi per la destinazione. Se la chiave è stata cambiata di proposito, inserire la nuova impronta nel campo fingerprint dell'attività.",
    },
  'Enable the encryption feature on the target pool, reset a copy that was sent in the clear, exclude the dataset, or set send_decrypted on the task to send it in the clear.':
    {
      es: 'Active la función encryption en el pool de destino, reinicie una copia enviada sin cifrar, excluya el conjunto de datos o active send_decrypted en la tarea para enviarlo sin cifrar.',
      de: 'Aktivieren Sie das Feature encryption im Zielpool, setzen Sie eine unverschlüsselt gesendete Kopie zurück, schließen Sie das Dataset aus oder setzen Sie send_decrypted in der Aufgabe, um es unverschlüsselt zu senden.',
      it: "Attivare la funzione encryption sul pool di destinazione, reimpostare una copia inviata in chiaro, escludere il dataset o impostare send_decrypted nell'attività per inviarlo in chiaro.",
    },
  'Set it aside and send everything': {
    es: 'Apartar y enviar todo',
    de: 'Beiseitelegen und alles senden',
    it: 'Metti da parte e invia tutto',
  },
  'Setting it aside renames the dataset on the target, which may move its mount point, and sends a new copy in full. You can also give the task another target.':
    {
      es: 'Apartarlo cambia el nombre del conjunto de datos en el destino, lo que puede mover su punto de montaje, y envía una copia nueva completa. También puede dar otro destino a la tarea.',
      de: 'Beim Beiseitelegen wird das Dataset auf dem Ziel umbenannt, wodurch sich sein Einhängepunkt ändern kann, und eine neue Kopie vollständig gesendet. Sie können der Aufgabe auch ein anderes Ziel geben.',
      it: "Metterlo da parte rinomina il dataset sulla destinazione, il che può spostarne il punto di mount, e invia una nuova copia completa. Si può anche dare all'attività un'altra destinazione.",
    },
  'Nothing on the target was overwritten.': {
    es: 'No se sobrescribió nada en el destino.',
    de: 'Auf dem Ziel wurde nichts überschrieben.',
    it: 'Nulla è stato sovrascritto sulla destinazione.',
  },
  'Rolling back destroys these snapshots and changes on the target, and goes on from the newest snapshot in common. Save what you need of them first.':
    {
      es: 'Revertir destruye estas instantáneas y cambios en el destino y continúa desde la última instantánea común. Guarde antes lo que necesite.',
      de: 'Das Zurücksetzen löscht diese Snapshots und Änderungen auf dem Ziel und macht beim neuesten gemeinsamen Snapshot weiter. Sichern Sie vorher, was Sie davon brauchen.',
      it: "Il ripristino elimina questi snapshot e modifiche sulla destinazione e riparte dall'ultimo snapshot in comune. Salvare prima ciò che serve.",
    },
  'Roll the target back': {
    es: 'Revertir el destino',
    de: 'Ziel zurücksetzen',
    it: 'Ripristina la destinazione',
  },
  '{0}: stopped until you step in': {
    es: '{0}: la tarea se detuvo hasta que usted intervenga',
    de: '{0}: angehalten, bis Sie eingreifen',
    it: '{0}: attività ferma in attesa di un intervento',
  },
  '{0}: the last run failed': {
    es: '{0}: falló la última ejecución',
    de: '{0}: der letzte Lauf ist fehlgeschlagen',
    it: "{0}: l'ultima esecuzione è fallita",
  },
  '{0}: old snapshots could not be pruned': {
    es: '{0}: no se pudieron eliminar las instantáneas antiguas',
    de: '{0}: alte Snapshots konnten nicht entfernt werden',
    it: '{0}: impossibile eliminare i vecchi snapshot',
  },
  '{0}: no success in twice the period': {
    es: '{0}: sin éxito en el doble del periodo',
    de: '{0}: kein Erfolg seit dem Doppelten des Intervalls',
    it: '{0}: nessun successo nel doppio del periodo',
  },
  'It has never succeeded.': {
    es: 'Nunca se ha completado con éxito.',
    de: 'Es gab noch keinen erfolgreichen Lauf.',
    it: 'Non è mai riuscita.',
  },
  'It last succeeded at {0}.': {
    es: 'Último éxito: {0}.',
    de: 'Letzter Erfolg: {0}.',
    it: 'Ultimo successo: {0}.',
  },
  'Pool {0}, which has scheduled snapshots, is at least {1}% full': {
    es: 'El pool {0}, que tiene instantáneas programadas, está lleno al menos al {1}%',
    de: 'Der Pool {0} mit geplanten Snapshots ist zu mindestens {1}% voll',
    it: 'Il pool {0}, che ha snapshot pianificati, è pieno almeno al {1}%',
  },
  'Snapshots hold on to deleted data. Keep fewer of them, or add space.': {
    es: 'Las instantáneas retienen los datos borrados. Conserve menos o añada espacio.',
    de: 'Snapshots halten gelöschte Daten fest. Behalten Sie weniger davon oder schaffen Sie Platz.',
    it: 'Gli snapshot trattengono i dati eliminati. Conservarne meno o aggiungere spazio.',
  },
} satisfies Translations;
