import { idOf } from '../../alerts.js';
import type { Command } from '../../command.js';
import { connected } from '../../connection.js';

export const command: Command = {
  summary: 'End silences now, and send what they held back',
  args: '<silence...>',
  run: connected(({ out }, ...words) => {
    const ids = words.map((word) => idOf(word, 'a silence'));
    return async (client) => {
      for (const id of ids) await client.api('DELETE', `/api/alerts/silences/${id}`);
      out.result({ ended: ids }, () => out.line(`Ended silence ${ids.join(', ')}`));
    };
  }),
};
