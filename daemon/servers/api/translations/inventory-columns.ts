import type { Translations } from '../locale.js';

export default {
  'Row {0} has no column {1}; it has {2}': {
    es: 'La fila {0} no tiene ninguna columna {1}; tiene {2}',
    de: 'Zeile {0} hat keine Spalte {1}; sie hat {2}',
    it: 'La riga {0} non ha una colonna {1}; ha {2}',
  },
  'The columns {0} and {1} could each be the stock; choose one with ?quantity_column=': {
    es: 'Tanto la columna {0} como la {1} podrían ser las existencias; elija una con ?quantity_column=',
    de: 'Die Spalten {0} und {1} könnten beide der Bestand sein; wählen Sie eine mit ?quantity_column=',
    it: 'Le colonne {0} e {1} potrebbero essere entrambe la giacenza; sceglierne una con ?quantity_column=',
  },
  'The quantity needs one column, and the name or part number another': {
    es: 'La cantidad necesita una columna, y el nombre o el número de pieza otra',
    de: 'Die Menge braucht eine Spalte, der Name oder die Teilenummer eine andere',
    it: "La quantità richiede una colonna, e il nome o il codice un'altra",
  },
  'The column {0} is chosen for two fields': {
    es: 'La columna {0} se ha elegido para dos campos',
    de: 'Die Spalte {0} ist für zwei Felder gewählt',
    it: 'La colonna {0} è stata scelta per due campi',
  },
  'Only new items take {0}, so it needs ?create_missing=1': {
    es: '{0} solo vale para artículos nuevos, así que necesita ?create_missing=1',
    de: '{0} gilt nur für neue Artikel und braucht daher ?create_missing=1',
    it: '{0} vale solo per gli articoli nuovi, quindi richiede ?create_missing=1',
  },
  "The number {0} fits the item {1}, but is rounded or a model's, and the name differs": {
    es: 'El número {0} coincide con el artículo {1}, pero está redondeado o es de un modelo, y el nombre es distinto',
    de: 'Die Nummer {0} passt zum Artikel {1}, ist aber gerundet oder die eines Modells, und der Name weicht ab',
    it: "Il numero {0} corrisponde all'articolo {1}, ma è arrotondato o è di un modello, e il nome è diverso",
  },
  'the spreadsheet has turned a name or part number into the date {0}; format the column as text and enter it again':
    {
      es: 'la hoja de cálculo ha convertido un nombre o número de pieza en la fecha {0}; dé formato de texto a la columna y vuelva a escribirlo',
      de: 'Die Tabellenkalkulation hat aus einem Namen oder einer Teilenummer das Datum {0} gemacht; formatieren Sie die Spalte als Text und geben Sie den Wert neu ein',
      it: 'il foglio di calcolo ha trasformato un nome o un codice nella data {0}; formattare la colonna come testo e inserirlo di nuovo',
    },
  'a name or part number is the formula error {0}': {
    es: 'un nombre o número de pieza es el error de fórmula {0}',
    de: 'Ein Name oder eine Teilenummer ist der Formelfehler {0}',
    it: "un nome o un codice è l'errore di formula {0}",
  },
} satisfies Translations;
