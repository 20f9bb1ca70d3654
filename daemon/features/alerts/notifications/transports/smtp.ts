import { createTransport } from 'nodemailer';
import type { MailDestination } from '../destination.js';
import { DeliveryFailure } from '../failure.js';
import { longText } from '../gather.js';
import { fitBytes, type Message } from '../message.js';

const MAX_SUBJECT_BYTES = 250;
const MAX_DETAILS_BYTES = 500_000;

interface MailError {
  readonly code?: string;
  readonly originalCode?: string;
  readonly command?: string;
  readonly responseCode?: number;
}

function failureOf({ code, originalCode, command, responseCode }: MailError): DeliveryFailure {
  if (responseCode === undefined) return new DeliveryFailure(originalCode ?? code ?? 'connection failed');
  const blamesMessage = code === 'EMESSAGE' && responseCode >= 500;
  return new DeliveryFailure(`SMTP ${responseCode} (${command ?? code})`, { blamesMessage });
}

export async function sendMail(
  destination: MailDestination,
  message: Message,
  reached: readonly string[],
  signal: AbortSignal,
): Promise<void> {
  const { host, port, implicitTls, tls, login, from } = destination;
  const recipients = destination.to.filter((address) => !reached.includes(address.toLowerCase()));
  if (recipients.length === 0) return;

  const transport = createTransport({
    host,
    port,
    auth: login,
    secure: implicitTls,
    ignoreTLS: tls === 'off',
    requireTLS: tls === 'required' || tls === 'unverified',
    tls: { rejectUnauthorized: tls !== 'unverified' },
  });
  const sent = await transport
    .sendMail({
      from: { name: 'Deckhand', address: from },
      to: [...destination.to],
      envelope: { from, to: recipients },
      subject: fitBytes(message.title, MAX_SUBJECT_BYTES),
      text: longText(message, MAX_DETAILS_BYTES),
      date: new Date(message.at * 1000),
      messageId: `<${message.id}@deckhand.invalid>`,
      headers: { 'Auto-Submitted': 'auto-generated' },
      signal,
    })
    .catch((error: MailError) => Promise.reject(failureOf(error)));

  const [refusal] = sent.rejectedErrors ?? [];
  if (refusal === undefined) return;
  throw new DeliveryFailure(failureOf(refusal).message, {
    blamesMessage: true,
    reached: [...reached, ...sent.accepted.map((address) => address.toLowerCase())],
  });
}
