import type { Translations } from '../locale.js';

export default {
  'No item has this name or part number': {
    es: 'Ningún artículo tiene este nombre o número de pieza',
    de: 'Kein Artikel hat diesen Namen oder diese Teilenummer',
    it: 'Nessun articolo ha questo nome o codice',
  },
  'Row {0} has more cells than the header, so {1} can be one number or two; put it in quotes': {
    es: 'La fila {0} tiene más celdas que el encabezado, así que {1} puede ser un número o dos; póngalo entre comillas',
    de: 'Zeile {0} hat mehr Zellen als die Kopfzeile, daher kann {1} eine Zahl oder zwei sein; setzen Sie sie in Anführungszeichen',
    it: "La riga {0} ha più celle dell'intestazione, quindi {1} può essere un numero o due; metterlo tra virgolette",
  },
  'Row {0} is longer than {1} characters, or has a quotation mark that is never closed': {
    es: 'La fila {0} tiene más de {1} caracteres o unas comillas que no se cierran',
    de: 'Zeile {0} ist länger als {1} Zeichen oder hat ein nicht geschlossenes Anführungszeichen',
    it: 'La riga {0} supera {1} caratteri o ha virgolette mai chiuse',
  },
  'Row {0}: a quotation mark is misplaced or never closed': {
    es: 'Fila {0}: hay unas comillas mal colocadas o sin cerrar',
    de: 'Zeile {0}: Ein Anführungszeichen steht falsch oder wird nicht geschlossen',
    it: 'Riga {0}: virgolette fuori posto o mai chiuse',
  },
  'Row {0}: the columns {1} and {2} mean the same; rename or remove one, or choose one with {3}': {
    es: 'Fila {0}: las columnas {1} y {2} significan lo mismo; cambie el nombre de una o quítela, o elija una con {3}',
    de: 'Zeile {0}: Die Spalten {1} und {2} bedeuten dasselbe; benennen Sie eine um oder entfernen Sie sie, oder wählen Sie eine mit {3}',
    it: 'Riga {0}: le colonne {1} e {2} hanno lo stesso significato; rinominarne o rimuoverne una, oppure sceglierne una con {3}',
  },
  'Row {0}: the header needs a column "name", "item", "part number" or "barcode"; or choose one with ?name_column=':
    {
      es: 'Fila {0}: el encabezado necesita una columna "name", "item", "part number" o "barcode"; o elija una con ?name_column=',
      de: 'Zeile {0}: Die Kopfzeile braucht eine Spalte "name", "item", "part number" oder "barcode"; oder wählen Sie eine mit ?name_column=',
      it: 'Riga {0}: l\'intestazione richiede una colonna "name", "item", "part number" o "barcode"; oppure sceglierne una con ?name_column=',
    },
  'Row {0}: the header needs a column "quantity" or "qty"; or choose one with ?quantity_column=': {
    es: 'Fila {0}: el encabezado necesita una columna "quantity" o "qty"; o elija una con ?quantity_column=',
    de: 'Zeile {0}: Die Kopfzeile braucht eine Spalte "quantity" oder "qty"; oder wählen Sie eine mit ?quantity_column=',
    it: 'Riga {0}: l\'intestazione richiede una colonna "quantity" o "qty"; oppure sceglierne una con ?quantity_column=',
  },
  'Row {0}: {1}': {
    es: 'Fila {0}: {1}',
    de: 'Zeile {0}: {1}',
    it: 'Riga {0}: {1}',
  },
  'The item {0} has another part number, {1}': {
    es: 'El artículo {0} tiene otro número de pieza, {1}',
    de: 'Der Artikel {0} hat eine andere Teilenummer, {1}',
    it: "L'articolo {0} ha un altro codice, {1}",
  },
  'The name is that of item {0}, but the part number is that of item {1}, {2}': {
    es: 'El nombre es el del artículo {0}, pero el número de pieza es el del artículo {1}, {2}',
    de: 'Der Name gehört zu Artikel {0}, die Teilenummer aber zu Artikel {1}, {2}',
    it: "Il nome è quello dell'articolo {0}, ma il codice è quello dell'articolo {1}, {2}",
  },
  'The quantity is blank, so nothing was changed': {
    es: 'La cantidad está en blanco, así que no se cambió nada',
    de: 'Die Menge ist leer, daher wurde nichts geändert',
    it: 'La quantità è vuota, quindi non è stato cambiato nulla',
  },
  'The row fits more than one item ({0})': {
    es: 'La fila corresponde a más de un artículo ({0})',
    de: 'Die Zeile passt zu mehr als einem Artikel ({0})',
    it: 'La riga corrisponde a più di un articolo ({0})',
  },
  'The row has no name and no part number': {
    es: 'La fila no tiene nombre ni número de pieza',
    de: 'Die Zeile hat weder Namen noch Teilenummer',
    it: 'La riga non ha né nome né codice',
  },
  'a character cannot be read; save the file as UTF-8, or name its encoding with ?encoding=': {
    es: 'no se puede leer un carácter; guarde el archivo como UTF-8 o indique su codificación con ?encoding=',
    de: 'Ein Zeichen ist nicht lesbar; speichern Sie die Datei als UTF-8 oder geben Sie ?encoding= an',
    it: 'un carattere non è leggibile; salvare il file in UTF-8 o indicarne la codifica con ?encoding=',
  },
  'a text is longer than {0} characters': {
    es: 'un texto tiene más de {0} caracteres',
    de: 'Ein Text ist länger als {0} Zeichen',
    it: 'un testo supera {0} caratteri',
  },
  'the quantity {0} can be read in two ways, as {1} or {2}; write it plainly, or add ?decimal=point or ?decimal=comma':
    {
      es: 'la cantidad {0} se puede leer de dos maneras, como {1} o {2}; escríbala sin separadores o añada ?decimal=point o ?decimal=comma',
      de: 'Die Menge {0} lässt sich als {1} oder {2} lesen; schreiben Sie sie ohne Trennzeichen oder geben Sie ?decimal=point oder ?decimal=comma an',
      it: 'la quantità {0} si può leggere in due modi, come {1} o {2}; scriverla senza separatori o aggiungere ?decimal=point o ?decimal=comma',
    },
  'the quantity {0} is a formula with no saved value': {
    es: 'la cantidad {0} es una fórmula sin valor guardado',
    de: 'Die Menge {0} ist eine Formel ohne gespeicherten Wert',
    it: 'la quantità {0} è una formula senza valore salvato',
  },
  'the quantity {0} is more than {1}': {
    es: 'la cantidad {0} es mayor que {1}',
    de: 'Die Menge {0} ist größer als {1}',
    it: 'la quantità {0} supera {1}',
  },
  'the quantity {0} is negative': {
    es: 'la cantidad {0} es negativa',
    de: 'Die Menge {0} ist negativ',
    it: 'la quantità {0} è negativa',
  },
  'the quantity {0} is not a number': {
    es: 'la cantidad {0} no es un número',
    de: 'Die Menge {0} ist keine Zahl',
    it: 'la quantità {0} non è un numero',
  },
  'the quantity {0} is fractional, not a whole number': {
    es: 'la cantidad {0} no es un número entero',
    de: 'Die Menge {0} ist keine ganze Zahl',
    it: 'la quantità {0} non è un numero intero',
  },
  'the rows of {0} add up to more than {1}': {
    es: 'las filas de {0} suman más de {1}',
    de: 'Die Zeilen von {0} ergeben zusammen mehr als {1}',
    it: 'la somma delle righe di {0} supera {1}',
  },
  'the spreadsheet has rounded the part number to {0}; format the column as text and enter it again': {
    es: 'la hoja de cálculo ha redondeado el número de pieza a {0}; dé formato de texto a la columna y vuelva a escribirlo',
    de: 'Die Tabellenkalkulation hat die Teilenummer auf {0} gerundet; formatieren Sie die Spalte als Text und geben Sie sie neu ein',
    it: 'il foglio di calcolo ha arrotondato il codice a {0}; formattare la colonna come testo e inserirlo di nuovo',
  },
  '{0} is a duplicate of row {1}; remove one, or add them up with ?duplicates=sum': {
    es: '{0} es un duplicado de la fila {1}; quite una o súmelas con ?duplicates=sum',
    de: '{0} steht schon in Zeile {1}; entfernen Sie eine Zeile oder addieren Sie beide mit ?duplicates=sum',
    it: '{0} è un duplicato della riga {1}; rimuoverne una o sommarle con ?duplicates=sum',
  },
} satisfies Translations;
