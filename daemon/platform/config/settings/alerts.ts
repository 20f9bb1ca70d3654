import { boolean } from '../setting.js';

export const alertsSettings = {
  SYSLOG_ALERTS: boolean({
    help: 'Whether alerts also go to syslog while LOG is stdout.',
    fallback: 'true',
  }),
};
