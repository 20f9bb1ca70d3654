import { boolean, integer } from '../setting.js';

export const bridgeSettings = {
  BRIDGE_STOCK_CLIENTS: boolean({
    help:
      'Let original SysAdm clients in through a bridge. They encrypt nothing end to end, so whoever controls ' +
      'a bridge can read their sessions and run commands as them.',
    fallback: 'false',
  }),
  BRIDGE_ALERT_SECONDS: integer(1, 86_400, {
    help: 'An alert is raised when the link to a bridge has been down for this long.',
    fallback: '60',
    reloadable: true,
  }),
  BRIDGE_MAX_PEERS: integer(1, 1_000_000, {
    help: 'For `deckhand bridge serve`: how many sockets the bridge holds at once.',
    fallback: '10000',
    reloadable: true,
  }),
};
