import { type Command, UsageError } from '../command.js';

export const command: Command = {
  summary: 'Run the daemon',
  usage: ['serve [--<setting> <value>]...'],
  flags: { check: { help: 'Check the settings and certificate files, change nothing, and exit' } },
  async run({ args, flags, out, loadSettings }) {
    if (args.length > 0) throw new UsageError('serve takes only flags');
    if (flags.check) {
      const { settings, configFile, warnings } = loadSettings();
      const { loadCertificate } = await import('../../platform/net/certificate.js');
      if (settings.TLS_CERT !== '') await loadCertificate(settings);
      for (const warning of warnings) out.note(warning);
      return out.result({ ok: true, config_file: configFile ?? null }, () =>
        out.line(`${configFile ?? 'The settings'}: OK`),
      );
    }
    const [{ runService }, { startDaemon }] = await Promise.all([
      import('../../platform/process/service.js'),
      import('../../app/daemon.js'),
    ]);
    return runService({ name: 'deckhand', loadSettings, start: startDaemon });
  },
};
