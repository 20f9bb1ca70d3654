import type { Translations } from '../locale.js';

export default {
  'The request body': {
    es: 'El cuerpo de la solicitud',
    de: 'Der Anfragetext',
    it: 'Il corpo della richiesta',
  },
  'The field {0}': {
    es: 'El campo {0}',
    de: 'Das Feld {0}',
    it: 'Il campo {0}',
  },
  text: {
    es: 'texto',
    de: 'Text',
    it: 'testo',
  },
  'a number': {
    es: 'un número',
    de: 'eine Zahl',
    it: 'un numero',
  },
  'a whole number': {
    es: 'un número entero',
    de: 'eine ganze Zahl',
    it: 'un numero intero',
  },
  'true or false': {
    es: 'true o false',
    de: 'true oder false',
    it: 'true o false',
  },
  'a list': {
    es: 'una lista',
    de: 'eine Liste',
    it: 'un elenco',
  },
  'a JSON object': {
    es: 'un objeto JSON',
    de: 'ein JSON-Objekt',
    it: 'un oggetto JSON',
  },
  'a date as YYYY-MM-DD': {
    es: 'una fecha con el formato AAAA-MM-DD',
    de: 'ein Datum im Format JJJJ-MM-TT',
    it: 'una data nel formato AAAA-MM-GG',
  },
  '{0} holds a NUL or a broken Unicode character': {
    es: '{0} contiene un NUL o un carácter Unicode dañado',
    de: '{0} enthält ein NUL oder ein beschädigtes Unicode-Zeichen',
    it: '{0} contiene un NUL o un carattere Unicode danneggiato',
  },
  '{0} is too large a number': {
    es: '{0} es un número demasiado grande',
    de: '{0} ist eine zu große Zahl',
    it: '{0} è un numero troppo grande',
  },
  '{0} may have at most {1} characters': {
    es: '{0} puede tener como máximo {1} caracteres',
    de: '{0} darf höchstens {1} Zeichen haben',
    it: '{0} può avere al massimo {1} caratteri',
  },
  '{0} may have at most {1} entries': {
    es: '{0} puede tener como máximo {1} elementos',
    de: '{0} darf höchstens {1} Einträge haben',
    it: '{0} può avere al massimo {1} elementi',
  },
  '{0} must be at most {1}': {
    es: '{0} debe ser como máximo {1}',
    de: '{0} darf höchstens {1} sein',
    it: '{0} deve essere al massimo {1}',
  },
  '{0} must be below {1}': {
    es: '{0} debe ser menor que {1}',
    de: '{0} muss kleiner als {1} sein',
    it: '{0} deve essere minore di {1}',
  },
  '{0} must be at least {1}': {
    es: '{0} debe ser como mínimo {1}',
    de: '{0} muss mindestens {1} sein',
    it: '{0} deve essere almeno {1}',
  },
  '{0} must be above {1}': {
    es: '{0} debe ser mayor que {1}',
    de: '{0} muss größer als {1} sein',
    it: '{0} deve essere maggiore di {1}',
  },
  '{0} must not be empty': {
    es: '{0} no puede estar vacío',
    de: '{0} darf nicht leer sein',
    it: '{0} non può essere vuoto',
  },
  '{0} needs at least {1} characters': {
    es: '{0} necesita al menos {1} caracteres',
    de: '{0} braucht mindestens {1} Zeichen',
    it: '{0} richiede almeno {1} caratteri',
  },
  '{0} needs at least {1} entries': {
    es: '{0} necesita al menos {1} elementos',
    de: '{0} braucht mindestens {1} Einträge',
    it: '{0} richiede almeno {1} elementi',
  },
  '{0} is required': {
    es: '{0} es obligatorio',
    de: '{0} ist erforderlich',
    it: '{0} è obbligatorio',
  },
  '{0} must be {1}': {
    es: '{0} debe ser {1}',
    de: '{0} muss {1} sein',
    it: '{0} deve essere {1}',
  },
  '{0} must be one of: {1}': {
    es: '{0} debe ser uno de estos valores: {1}',
    de: '{0} muss einer dieser Werte sein: {1}',
    it: '{0} deve essere uno di questi valori: {1}',
  },
  '{0} must have the form {1}': {
    es: '{0} debe tener el formato {1}',
    de: '{0} muss das Format {1} haben',
    it: '{0} deve avere il formato {1}',
  },
  'Its name': { es: 'Su nombre', de: 'Sein Name', it: 'Il suo nome' },
  '{0} is not a valid key': {
    es: '{0} no es una clave válida',
    de: '{0} ist kein gültiger Schlüssel',
    it: '{0} non è una chiave valida',
  },
  '{0} is not valid: {1}': {
    es: '{0} no es válido: {1}',
    de: '{0} ist ungültig: {1}',
    it: '{0} non è valido: {1}',
  },
  '{0} is not valid': {
    es: '{0} no es válido',
    de: '{0} ist ungültig',
    it: '{0} non è valido',
  },
} satisfies Translations;
