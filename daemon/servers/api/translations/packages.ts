import type { Translations } from '../locale.js';

export default {
  '{0} is past its end of life, and gets no more security fixes': {
    es: '{0} ha llegado al fin de su vida útil y ya no recibe correcciones de seguridad',
    de: '{0} hat das Ende seiner Laufzeit überschritten und erhält keine Sicherheitskorrekturen mehr',
    it: '{0} ha superato la fine del supporto e non riceve più correzioni di sicurezza',
  },
  'Move to a supported release with freebsd-update upgrade.': {
    es: 'Pase a una versión con soporte mediante freebsd-update upgrade.',
    de: 'Wechseln Sie mit freebsd-update upgrade auf eine unterstützte Version.',
    it: 'Passare a una versione supportata con freebsd-update upgrade.',
  },
  'The host runs a supported release': {
    es: 'El host ejecuta una versión con soporte',
    de: 'Der Host läuft mit einer unterstützten Version',
    it: "L'host esegue una versione supportata",
  },
} satisfies Translations;
