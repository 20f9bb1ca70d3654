// Prints the sample config: every setting with its help text and its default, commented out.
import { SETTINGS } from '../dist/platform/config/schema.js';

function comment(text) {
  return text.replace(/(.{1,98})(?: +|$)/g, '# $1\n');
}

const introduction =
  'Settings of deckhand(8), as KEY=value. Each line below shows its default: remove the # to change it. ' +
  'A DECKHAND_<KEY> variable overrides this file, and a --kebab-key flag overrides both. ' +
  'SIGHUP applies the settings marked (reload); the others need a restart.';
const entries = Object.entries(SETTINGS).map(
  ([key, { help, fallback, reloadable }]) =>
    `${comment(reloadable ? `${help} (reload)` : help)}#${key}=${fallback}\n`,
);
process.stdout.write([comment(introduction), ...entries].join('\n'));
