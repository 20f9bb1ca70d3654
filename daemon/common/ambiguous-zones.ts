import { Refusal } from './errors.js';
import { type Phrase, phrase } from './phrase.js';

/** Abbreviations that people use for several zones. Intl takes many of them for one, such as BST for Dhaka. */
const MEANINGS = new Map([
  ['ACT', 'Australia/Sydney, Australia/Darwin, America/Rio_Branco'],
  ['AMT', 'America/Manaus, Asia/Yerevan'],
  ['ART', 'America/Argentina/Buenos_Aires, Africa/Cairo'],
  ['AST', 'America/Halifax, America/Puerto_Rico, Asia/Riyadh, America/Anchorage'],
  ['BST', 'Europe/London, Asia/Dhaka'],
  ['CDT', 'America/Chicago, America/Havana'],
  ['CST', 'America/Chicago, America/Mexico_City, Asia/Shanghai, America/Havana'],
  ['ECT', 'America/Guayaquil, Europe/Paris'],
  ['EST', 'America/New_York, America/Panama, Australia/Sydney'],
  ['GST', 'Asia/Dubai, Atlantic/South_Georgia'],
  ['IST', 'Asia/Kolkata, Europe/Dublin, Asia/Jerusalem'],
  ['MST', 'America/Denver, America/Phoenix, Asia/Kuala_Lumpur'],
  ['NST', 'America/St_Johns, Pacific/Auckland'],
  ['PST', 'America/Los_Angeles, Asia/Manila, Asia/Karachi'],
  ['SST', 'Pacific/Pago_Pago, Asia/Singapore, Pacific/Guadalcanal'],
]);

/** What to write instead, or undefined for a name that is no such abbreviation. */
export function zoneAmbiguity(name: string): Phrase | undefined {
  const names = MEANINGS.get(name.toUpperCase());
  return names === undefined
    ? undefined
    : phrase`${name} stands for several time zones. Name one, such as ${names}`;
}

export function refuseAmbiguousZone(name: string, field: string): void {
  const ambiguity = zoneAmbiguity(name);
  if (ambiguity !== undefined) throw new Refusal('invalid', ambiguity, { extra: { field } });
}
