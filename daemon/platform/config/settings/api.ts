import { isIP } from 'node:net';
import { integer, list, type Setting, type SettingBasics, size } from '../setting.js';

function isNetwork(text: string): boolean {
  const [, address = '', bits] = /^([\da-f.:]+)(?:\/(\d{1,3}))?$/i.exec(text) ?? [];
  const family = isIP(address);
  // With /0, any client could name its own address.
  return (
    family !== 0 && (bits === undefined || (Number(bits) > 0 && Number(bits) <= (family === 4 ? 32 : 128)))
  );
}

function networks(basics: SettingBasics): Setting<readonly string[]> {
  const words = list(basics);
  return {
    ...words,
    parse(value) {
      const entries = words.parse(value);
      if (entries.every(isNetwork)) return entries;
      throw new Error('IP addresses or networks other than /0, such as 127.0.0.1, ::1, 10.0.0.0/24');
    },
  };
}

export const apiSettings = {
  TRUSTED_PROXIES: networks({
    fallback: '',
    reloadable: true,
    help: 'Addresses or networks of reverse proxies. X-Forwarded-For counts only from these, and the empty-password login never does.',
  }),
  AUDIT_SIZE: size(1024 * 1024, {
    fallback: '1G',
    reloadable: true,
    help: "This host's audit trail is kept within this size. Refusals and logins have shares of their own, and push out no change.",
  }),
  FLEET_SILENT_SECONDS: integer(2, 86_400, {
    fallback: '60',
    reloadable: true,
    help: 'With a shared DATABASE_URL, the other daemons raise an alert once this one has been silent for so long.',
  }),
};
