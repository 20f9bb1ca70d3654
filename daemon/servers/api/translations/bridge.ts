import type { Translations } from '../locale.js';

export default {
  'The link to the bridge {0} is down': {
    es: 'El enlace con el puente {0} está caído',
    de: 'Die Verbindung zur Bridge {0} ist unterbrochen',
    it: 'Il collegamento al bridge {0} è interrotto',
  },
  'Clients cannot reach this host through {0}. The daemon keeps trying, and the last try ended so:': {
    es: 'Los clientes no pueden llegar a este equipo a través de {0}. El servicio sigue intentándolo; el último intento terminó así:',
    de: 'Clients erreichen diesen Host nicht über {0}. Der Dienst versucht es weiter; der letzte Versuch endete so:',
    it: "I client non possono raggiungere questo host tramite {0}. Il servizio continua a provare; l'ultimo tentativo è finito così:",
  },
} satisfies Translations;
