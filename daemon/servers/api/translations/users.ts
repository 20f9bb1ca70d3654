import type { Translations } from '../locale.js';

export default {
  'Send an API key as Authorization: Bearer <key>': {
    es: 'Envíe una clave de API como Authorization: Bearer <clave>',
    de: 'Senden Sie einen API-Schlüssel als Authorization: Bearer <Schlüssel>',
    it: 'Invia una chiave API come Authorization: Bearer <chiave>',
  },
  'The key or token is not known, or has lapsed': {
    es: 'La clave o el token es desconocido o ha caducado',
    de: 'Der Schlüssel oder das Token ist unbekannt oder abgelaufen',
    it: 'La chiave o il token è sconosciuto o scaduto',
  },
  'This needs the access level {0}, and yours is {1}': {
    es: 'Esto requiere el nivel de acceso {0}, y el suyo es {1}',
    de: 'Dafür ist die Zugriffsstufe {0} nötig, Sie haben {1}',
    it: 'Serve il livello di accesso {0}, e il tuo è {1}',
  },
  'The user already has {0} keys, which is the limit': {
    es: 'El usuario ya tiene {0} claves, que es el límite',
    de: 'Der Benutzer hat bereits die Höchstzahl von {0} Schlüsseln',
    it: "L'utente ha già {0} chiavi, che è il limite",
  },
  'There is already a user named {0}': {
    es: 'Ya existe un usuario llamado {0}',
    de: 'Es gibt bereits einen Benutzer namens {0}',
    it: 'Esiste già un utente di nome {0}',
  },
  'This is the last admin. Make another user an admin first': {
    es: 'Este es el último administrador. Nombre antes a otro administrador',
    de: 'Dies ist der letzte Administrator. Machen Sie zuerst einen anderen Benutzer zum Administrator',
    it: "Questo è l'ultimo amministratore. Prima rendi amministratore un altro utente",
  },
  'one line of visible text': {
    es: 'una línea de texto visible',
    de: 'eine Zeile sichtbarer Text',
    it: 'una riga di testo visibile',
  },
} satisfies Translations;
