import type { StreamOptions } from '../clients/library/stream.js';
import { errorMessage } from '../common/errors.js';
import type { Output } from './output.js';

/** Tells on standard error when a stream loses its connection and when it has resumed. */
export function linkNotes(out: Output): StreamOptions['onLink'] {
  return (isUp, error) => out.note(isUp ? 'Connected again' : `${errorMessage(error)}; reconnecting`);
}
