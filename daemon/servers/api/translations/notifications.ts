import type { Translations } from '../locale.js';

export default {
  RESOLVED: {
    es: 'RESUELTO',
    de: 'BEHOBEN',
    it: 'RISOLTO',
  },
  'The cause of this alert is gone.': {
    es: 'La causa de esta alerta ha desaparecido.',
    de: 'Die Ursache dieser Meldung besteht nicht mehr.',
    it: 'La causa di questo avviso è cessata.',
  },
  'This is a test of the notification channel {0}': {
    es: 'Esta es una prueba del canal de notificación {0}',
    de: 'Dies ist ein Test des Benachrichtigungskanals {0}',
    it: 'Questa è una prova del canale di notifica {0}',
  },
  'The test message did not get through: {0}': {
    es: 'El mensaje de prueba no llegó: {0}',
    de: 'Die Testnachricht ist nicht angekommen: {0}',
    it: 'Il messaggio di prova non è arrivato: {0}',
  },
  'Notifications to {0} are not getting through': {
    es: 'Las notificaciones a {0} no están llegando',
    de: 'Benachrichtigungen an {0} kommen nicht an',
    it: 'Le notifiche a {0} non arrivano',
  },
  'The last attempt ended with {0}. The messages are kept and will be tried again.': {
    es: 'El último intento terminó con {0}. Los mensajes se conservan y se volverán a enviar.',
    de: 'Der letzte Versuch endete mit {0}. Die Nachrichten bleiben erhalten und werden erneut gesendet.',
    it: 'L’ultimo tentativo è terminato con {0}. I messaggi sono conservati e verranno inviati di nuovo.',
  },
  'There is room for {0} notification channels': {
    es: 'Caben {0} canales de notificación',
    de: 'Es ist Platz für {0} Benachrichtigungskanäle',
    it: 'C’è spazio per {0} canali di notifica',
  },
  'The notify parameter {0} is the id of no notification channel': {
    es: 'El parámetro notify {0} no es el id de ningún canal de notificación',
    de: 'Der Parameter notify {0} ist nicht die ID eines Benachrichtigungskanals',
    it: 'Il parametro notify {0} non è l’id di alcun canale di notifica',
  },
  'The channel already has {0} messages waiting': {
    es: 'El canal ya tiene {0} mensajes en espera',
    de: 'Im Kanal warten bereits {0} Nachrichten',
    it: 'Il canale ha già {0} messaggi in attesa',
  },
  'The url is malformed. Percent-encode any special characters in its password': {
    es: 'La url está mal formada. Codifique con porcentajes los caracteres especiales de su contraseña',
    de: 'Die url ist fehlerhaft. Sonderzeichen im Passwort müssen prozentkodiert sein',
    it: 'L’url non è valido. I caratteri speciali della password richiedono la codifica percentuale',
  },
  'A mail url needs plain addresses in {0}': {
    es: 'Una url de correo necesita direcciones simples en {0}',
    de: 'Eine Mail-url braucht einfache Adressen in {0}',
    it: 'Un url di posta richiede indirizzi semplici in {0}',
  },
  'In the url, tls must be one of {0}': {
    es: 'En la url, tls debe ser uno de {0}',
    de: 'In der url muss tls einer dieser Werte sein: {0}',
    it: 'Nell’url, tls deve essere uno tra {0}',
  },
  'The url must start with one of {0}': {
    es: 'La url debe empezar por uno de {0}',
    de: 'Die url muss mit einem davon beginnen: {0}',
    it: 'L’url deve iniziare con uno tra {0}',
  },
  'An ntfy url must end with the topic': {
    es: 'Una url de ntfy debe terminar con el tema',
    de: 'Eine ntfy-url muss mit dem Thema enden',
    it: 'Un url di ntfy deve terminare con l’argomento',
  },
} satisfies Translations;
