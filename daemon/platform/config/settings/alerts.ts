import { boolean, integer, type Setting } from '../setting.js';

const publicUrl: Setting<string> = {
  help: 'Where people reach the console, such as https://nas1.example.org:12150. Notifications then link to their alert.',
  fallback: '',
  reloadable: true,
  parse(value) {
    if (value === '') return value;
    if (!/^https?:\/\/[^\s@?#]+$/i.test(value) || !URL.canParse(value))
      throw new Error('an http or https URL without a login, a ? or a #');
    return new URL(value).href.replace(/\/+$/, '');
  },
};

export const alertsSettings = {
  PUBLIC_URL: publicUrl,
  ALERT_HOLD_DOWN_SECONDS: integer(0, 86_400, {
    help: 'How long an alert that keeps coming back must stay away before its recovery is sent. 0 sends every change.',
    fallback: '900',
    reloadable: true,
  }),
  SYSLOG_ALERTS: boolean({
    help: 'Whether alerts and the audit trail also go to syslog while LOG is stdout.',
    fallback: 'true',
  }),
};
