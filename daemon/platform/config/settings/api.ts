import { integer } from '../setting.js';

export const apiSettings = {
  FLEET_SILENT_SECONDS: integer(2, 86_400, {
    fallback: '60',
    reloadable: true,
    help: 'With a shared DATABASE_URL, the other daemons raise an alert once this one has been silent for so long.',
  }),
};
