import { STATUS_CODES } from 'node:http';
import type { Refusal } from '../../common/errors.js';
import type { HttpResponse } from '../../platform/net/types.js';
import type { Locale } from './locale.js';
import { wantsHtml } from './negotiate.js';
import { RawReply, type Route, successStatus } from './route.js';

export const JSON_HEADERS = { 'content-type': 'application/json', 'cache-control': 'no-store' } as const;

const HTML_HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  'cache-control': 'no-store',
  'content-security-policy': "default-src 'none'",
} as const;

export function successReply(route: Route, answer: unknown): HttpResponse {
  if (answer instanceof RawReply) return answer.response;
  const status = successStatus(route);
  if (route.response === undefined) return { status };
  return { status, headers: JSON_HEADERS, body: JSON.stringify(answer) };
}

function errorPage(status: number, message: string, locale: Locale): string {
  const title = `${status} ${STATUS_CODES[status]}`;
  const text = message.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
  return `<!doctype html>
<html lang="${locale.language}">
<meta charset="utf-8">
<title>${title}</title>
<h1>${title}</h1>
<p>${text}</p>
</html>
`;
}

function headersOf({ kind, extra }: Refusal): Record<string, string> {
  if (kind === 'unauthenticated') return { 'www-authenticate': 'Bearer' };
  if (typeof extra.retry_after === 'number') return { 'retry-after': String(extra.retry_after) };
  if (kind === 'unavailable') return { 'retry-after': '1' };
  return kind === 'wrongMethod' && Array.isArray(extra.methods) ? { allow: extra.methods.join(', ') } : {};
}

export function refusalReply(refusal: Refusal, accept: string | undefined, locale: Locale): HttpResponse {
  const { status } = refusal;
  const error = locale.text(refusal.text);
  const headers = { ...headersOf(refusal), 'content-language': locale.language };
  return wantsHtml(accept)
    ? { status, headers: { ...HTML_HEADERS, ...headers }, body: errorPage(status, error, locale) }
    : { status, headers: { ...JSON_HEADERS, ...headers }, body: JSON.stringify({ error, ...refusal.extra }) };
}
