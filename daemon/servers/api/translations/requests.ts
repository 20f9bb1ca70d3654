import type { Translations } from '../locale.js';

export default {
  'Nothing was done: {0} belongs in the URL, as {1}': {
    es: 'No se ha hecho nada: {0} va en la URL, como {1}',
    de: 'Es wurde nichts getan: {0} gehört in die URL, als {1}',
    it: "Non è stato fatto nulla: {0} va nell'URL, come {1}",
  },
  'Nothing was done: {0} belongs in the JSON body, as {1}': {
    es: 'No se ha hecho nada: {0} va en el cuerpo JSON, como {1}',
    de: 'Es wurde nichts getan: {0} gehört in den JSON-Inhalt, als {1}',
    it: 'Non è stato fatto nulla: {0} va nel corpo JSON, come {1}',
  },
  'Nothing was done: {0} is not known here; did you mean {1}?': {
    es: 'No se ha hecho nada: {0} no se conoce aquí; ¿quería decir {1}?',
    de: 'Es wurde nichts getan: {0} ist hier unbekannt; meinten Sie {1}?',
    it: 'Non è stato fatto nulla: {0} non è noto qui; si intendeva {1}?',
  },
  'Nothing was done: this endpoint has no dry run, so leave out {0}': {
    es: 'No se ha hecho nada: este punto de acceso no admite simulación, así que omita {0}',
    de: 'Es wurde nichts getan: Dieser Endpunkt hat keinen Probelauf, lassen Sie {0} also weg',
    it: 'Non è stato fatto nulla: questo endpoint non ha una simulazione, quindi omettere {0}',
  },
  'Nothing was done: {0} would count as false; write {1} or ?{2}=0': {
    es: 'No se ha hecho nada: {0} contaría como falso; escriba {1} o ?{2}=0',
    de: 'Es wurde nichts getan: {0} würde als falsch gelten; schreiben Sie {1} oder ?{2}=0',
    it: 'Non è stato fatto nulla: {0} varrebbe come falso; scrivere {1} o ?{2}=0',
  },
  '{0} is not known; did you mean {1}?': {
    es: '{0} no se conoce; ¿quería decir {1}?',
    de: '{0} ist unbekannt; meinten Sie {1}?',
    it: '{0} non è noto; si intendeva {1}?',
  },
  '{0} is not known; the known ones are {1}': {
    es: '{0} no se conoce; se conocen {1}',
    de: '{0} ist unbekannt; bekannt sind {1}',
    it: '{0} non è noto; sono noti {1}',
  },
  'The key expired at {0}': {
    es: 'La clave caducó el {0}',
    de: 'Der Schlüssel ist am {0} abgelaufen',
    it: 'La chiave è scaduta il {0}',
  },
  'The key would have expired already, at {0}': {
    es: 'La clave ya habría caducado, el {0}',
    de: 'Der Schlüssel wäre schon abgelaufen, am {0}',
    it: 'La chiave sarebbe già scaduta, il {0}',
  },
} satisfies Translations;
