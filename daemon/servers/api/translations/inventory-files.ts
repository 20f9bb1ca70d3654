import type { Translations } from '../locale.js';

export default {
  'Reading the file takes more than {0} MiB of memory or {1} seconds; split it': {
    es: 'Leer el archivo requiere más de {0} MiB de memoria o {1} segundos; divídalo',
    de: 'Das Lesen der Datei braucht mehr als {0} MiB Speicher oder {1} Sekunden; teilen Sie sie auf',
    it: 'La lettura del file richiede più di {0} MiB di memoria o {1} secondi; dividerlo',
  },
  'Several sheets hold quantities ({0}); choose one with ?sheet=': {
    es: 'Varias hojas contienen cantidades ({0}); elija una con ?sheet=',
    de: 'Mehrere Blätter enthalten Mengen ({0}); wählen Sie eines mit ?sheet=',
    it: 'Più fogli contengono quantità ({0}); sceglierne uno con ?sheet=',
  },
  'The MIME type {0} is not that of a CSV or XLSX file': {
    es: 'El tipo MIME {0} no es el de un archivo CSV o XLSX',
    de: 'Der MIME-Typ {0} ist nicht der einer CSV- oder XLSX-Datei',
    it: 'Il tipo MIME {0} non è quello di un file CSV o XLSX',
  },
  'The encoding {0} is unknown': {
    es: 'La codificación {0} es desconocida',
    de: 'Die Kodierung {0} ist unbekannt',
    it: 'La codifica {0} è sconosciuta',
  },
  'The file has more than {0} rows': {
    es: 'El archivo tiene más de {0} filas',
    de: 'Die Datei hat mehr als {0} Zeilen',
    it: 'Il file ha più di {0} righe',
  },
  'The file holds too much text; split it or remove columns': {
    es: 'El archivo contiene demasiado texto; divídalo o quite columnas',
    de: 'Die Datei enthält zu viel Text; teilen Sie sie auf oder entfernen Sie Spalten',
    it: 'Il file contiene troppo testo; dividerlo o rimuovere colonne',
  },
  'The workbook is past a limit ({0}); save the table as CSV': {
    es: 'El libro supera un límite ({0}); guarde la tabla como CSV',
    de: 'Die Arbeitsmappe überschreitet eine Grenze ({0}); speichern Sie die Tabelle als CSV',
    it: 'La cartella di lavoro supera un limite ({0}); salvare la tabella come CSV',
  },
  'Row {0}: the header must be within the first {1} columns': {
    es: 'Fila {0}: el encabezado debe estar en las primeras {1} columnas',
    de: 'Zeile {0}: Die Kopfzeile muss in den ersten {1} Spalten stehen',
    it: "Riga {0}: l'intestazione deve trovarsi nelle prime {1} colonne",
  },
  'The file is empty': {
    es: 'El archivo está vacío',
    de: 'Die Datei ist leer',
    it: 'Il file è vuoto',
  },
  'The file is larger than {0} MiB': {
    es: 'El archivo ocupa más de {0} MiB',
    de: 'Die Datei ist größer als {0} MiB',
    it: 'Il file supera {0} MiB',
  },
  'The file is neither CSV nor XLSX': {
    es: 'El archivo no es CSV ni XLSX',
    de: 'Die Datei ist weder CSV noch XLSX',
    it: 'Il file non è né CSV né XLSX',
  },
  "The file's encoding is unclear (perhaps {0}); save it as UTF-8, or name it with ?encoding=": {
    es: 'La codificación del archivo no está clara (quizá {0}); guárdelo como UTF-8 o indíquela con ?encoding=',
    de: 'Die Kodierung der Datei ist unklar (vielleicht {0}); speichern Sie sie als UTF-8 oder geben Sie ?encoding= an',
    it: 'La codifica del file non è chiara (forse {0}); salvarlo in UTF-8 o indicarla con ?encoding=',
  },
  'The first {0} rows have no header with "quantity" (or "qty") and "name" (or "item") or "part number" (or "barcode"); or choose columns with ?quantity_column= and ?name_column=':
    {
      es: 'Las primeras {0} filas no tienen un encabezado con "quantity" (o "qty") y "name" (o "item") o "part number" (o "barcode"); o elija columnas con ?quantity_column= y ?name_column=',
      de: 'Die ersten {0} Zeilen enthalten keine Kopfzeile mit "quantity" (oder "qty") und "name" (oder "item") oder "part number" (oder "barcode"); oder wählen Sie Spalten mit ?quantity_column= und ?name_column=',
      it: 'Le prime {0} righe non hanno un\'intestazione con "quantity" (o "qty") e "name" (o "item") o "part number" (o "barcode"); oppure scegliere le colonne con ?quantity_column= e ?name_column=',
    },
  'The file has no line ends; curl drops them with -d, so use --data-binary @file or -F file=@file': {
    es: 'El archivo no tiene saltos de línea; curl los quita con -d, así que use --data-binary @archivo o -F file=@archivo',
    de: 'Die Datei hat keine Zeilenenden; curl entfernt sie bei -d, verwenden Sie daher --data-binary @Datei oder -F file=@Datei',
    it: 'Il file non ha interruzioni di riga; curl le elimina con -d, quindi usare --data-binary @file o -F file=@file',
  },
  'The form must hold exactly one file': {
    es: 'El formulario debe contener exactamente un archivo',
    de: 'Das Formular muss genau eine Datei enthalten',
    it: 'Il modulo deve contenere esattamente un file',
  },
  'The format {0} cannot be imported; open the file and use Save As or Export to make an .xlsx or .csv file':
    {
      es: 'El formato {0} no se puede importar; abra el archivo y use Guardar como o Exportar para crear un archivo .xlsx o .csv',
      de: 'Das Format {0} lässt sich nicht importieren; öffnen Sie die Datei und speichern oder exportieren Sie sie als .xlsx oder .csv',
      it: 'Il formato {0} non può essere importato; aprire il file e usare Salva con nome o Esporta per creare un file .xlsx o .csv',
    },
  'The multipart form is malformed or cut off': {
    es: 'El formulario multipart está mal formado o incompleto',
    de: 'Das Multipart-Formular ist fehlerhaft oder abgeschnitten',
    it: 'Il modulo multipart è malformato o troncato',
  },
  'The workbook has a password; save it without one': {
    es: 'El libro tiene contraseña; guárdelo sin ella',
    de: 'Die Arbeitsmappe hat ein Kennwort; speichern Sie sie ohne',
    it: 'La cartella di lavoro ha una password; salvarla senza',
  },
  'The workbook has more than {0} sheets': {
    es: 'El libro tiene más de {0} hojas',
    de: 'Die Arbeitsmappe hat mehr als {0} Blätter',
    it: 'La cartella di lavoro ha più di {0} fogli',
  },
  'The workbook has no sheet {0}; it has {1}': {
    es: 'El libro no tiene la hoja {0}; tiene {1}',
    de: 'Die Arbeitsmappe hat kein Blatt {0}; sie hat {1}',
    it: 'La cartella di lavoro non ha il foglio {0}; ha {1}',
  },
  'The workbook is damaged ({0}); open it and save it again': {
    es: 'El libro está dañado ({0}); ábralo y guárdelo de nuevo',
    de: 'Die Arbeitsmappe ist beschädigt ({0}); öffnen und speichern Sie sie erneut',
    it: 'La cartella di lavoro è danneggiata ({0}); aprirla e salvarla di nuovo',
  },
  'The workbook unpacks to more than {0} MiB': {
    es: 'El libro ocupa más de {0} MiB al descomprimirse',
    de: 'Die Arbeitsmappe ist entpackt größer als {0} MiB',
    it: 'La cartella di lavoro decompressa supera {0} MiB',
  },
  '{0} imports are under way; try again when one has finished': {
    es: 'Hay {0} importaciones en curso; inténtelo de nuevo cuando termine una',
    de: 'Es laufen {0} Importe; versuchen Sie es erneut, wenn einer fertig ist',
    it: 'Sono in corso {0} importazioni; riprovare quando una è terminata',
  },
  'An import can match against {0} items with {1} MiB of names at most': {
    es: 'Una importación puede comparar como máximo con {0} artículos con {1} MiB de nombres',
    de: 'Ein Import kann mit höchstens {0} Artikeln mit {1} MiB an Namen abgleichen',
    it: "Un'importazione può confrontare al massimo {0} articoli con {1} MiB di nomi",
  },
} satisfies Translations;
