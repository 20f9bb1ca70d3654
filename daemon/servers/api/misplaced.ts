import { z } from 'zod';
import { Refusal } from '../../common/errors.js';
import { isJsonObject } from '../../common/json.js';
import { asksForDryRun, findMisspelling, isWithinEdits, nearMiss } from '../../common/near-miss.js';
import { type Phrase, phrase, quote } from '../../common/phrase.js';
import { fieldsOf, unwrap } from '../../common/schema-fields.js';
import type { HttpRequest } from '../../platform/net/types.js';
import { flagParam } from './fields.js';
import type { Route } from './route.js';

// A route that changes something refuses what it would otherwise pass over, if that looks meant for it.

const DRY_RUN = 'dry_run';
const DRY_RUN_HEADERS = ['dry-run', 'dry_run', 'x-dry-run'];
const LONG_TRUE_WORDS = ['true', 'checked'];

function refusal(field: string, text: Phrase, suggestion?: string): Refusal {
  return new Refusal('invalid', text, { extra: { field: field.slice(0, 200), suggestion } });
}

function isFlag(field: z.core.$ZodType | undefined): boolean {
  return field !== undefined && unwrap(field) === unwrap(flagParam);
}

function queryForm(route: Route, name: string): string {
  return `?${name}=${isFlag(fieldsOf(route.query)[name]) ? '1' : '…'}`;
}

function bodyForm(route: Route, name: string): string {
  const field = fieldsOf(route.body)[name];
  return `{"${name}": ${field !== undefined && unwrap(field) instanceof z.ZodBoolean ? 'true' : '…'}}`;
}

function belongsInQuery(route: Route, typed: string, meant: string): Refusal {
  const form = queryForm(route, meant);
  return refusal(typed, phrase`Nothing was done: ${quote(typed)} belongs in the URL, as ${form}`, form);
}

function belongsInBody(route: Route, typed: string, meant: string): Refusal {
  const form = bodyForm(route, meant);
  return refusal(typed, phrase`Nothing was done: ${quote(typed)} belongs in the JSON body, as ${form}`, form);
}

function misspelled(typed: string, form: string): Refusal {
  return refusal(
    typed,
    phrase`Nothing was done: ${quote(typed)} is not known here; did you mean ${form}?`,
    form,
  );
}

function isDryRun(route: Route, { query }: HttpRequest): boolean {
  return DRY_RUN in fieldsOf(route.query) && flagParam.parse(query.getAll(DRY_RUN).at(-1));
}

function refuseDryRun(route: Route, typed: string): never {
  if (DRY_RUN in fieldsOf(route.query)) throw belongsInQuery(route, typed, DRY_RUN);
  if (DRY_RUN in fieldsOf(route.body)) throw belongsInBody(route, typed, DRY_RUN);
  throw refusal(typed, phrase`Nothing was done: this endpoint has no dry run, so leave out ${quote(typed)}`);
}

/** Any word but the six true ones is false, so a flag without a value, or with `ture`, would do the opposite. */
function checkFlag(route: Route, name: string, value: string, isBare: boolean): void {
  if (flagParam.parse(value)) return;
  const word = value.toLowerCase().replace(/["'\s;,/]/g, '');
  const isAlmostTrue =
    flagParam.parse(word) || LONG_TRUE_WORDS.some((known) => isWithinEdits(word, known, 1));
  if (!isBare && !isAlmostTrue && !/^1[?;]/.test(value)) return;
  const form = queryForm(route, name);
  throw refusal(
    name,
    phrase`Nothing was done: ${quote(name)} would count as false; write ${form} or ?${name}=0`,
    form,
  );
}

/** `json` is the body, for a route that takes one. */
export function checkQueryNames(route: Route, request: HttpRequest, json: unknown, isRead: boolean): void {
  const { query, queryText, headers } = request;
  const header = isRead ? undefined : DRY_RUN_HEADERS.find((name) => name in headers);
  if (header !== undefined && asksForDryRun(header, headers[header]) && !isDryRun(route, request))
    refuseDryRun(route, header);
  if (queryText === '') return;

  const [inQuery, inBody] = [fieldsOf(route.query), Object.keys(fieldsOf(route.body))];
  const isInBody = (name: string): boolean => isJsonObject(json) && Object.hasOwn(json, name);
  const bare = new URLSearchParams(
    queryText
      .split('&')
      .filter((pair) => !pair.includes('='))
      .join('&'),
  );
  const given = new Map(query);
  for (const [name, value] of given) {
    if (Object.hasOwn(inQuery, name)) {
      if (isFlag(inQuery[name])) checkFlag(route, name, value, bare.has(name));
      continue;
    }
    if (isInBody(name) && inBody.includes(name)) continue;
    if (inBody.includes(name)) throw belongsInBody(route, name, name);
    // `dry_run%3D1` and `amp;dry_run` come from escaping twice.
    const word = name.replace(/^amp;|=.*/g, '');
    const parameter = nearMiss(word, Object.keys(inQuery), (known) => given.has(known));
    if (parameter !== undefined) throw misspelled(name, queryForm(route, parameter));
    const field = nearMiss(word, inBody, isInBody);
    if (field !== undefined) throw belongsInBody(route, name, field);
    if (!isRead && asksForDryRun(word, value) && !isDryRun(route, request)) refuseDryRun(route, name);
  }
}

/** For fields that came in a body which the route does not look at for them. */
export function checkStrayFields(
  route: Route,
  request: HttpRequest,
  fields: readonly (readonly [string, unknown])[],
  isRead: boolean,
): void {
  const parameters = Object.keys(fieldsOf(route.query));
  const given = new Set(request.query.keys());
  for (const [name, value] of fields) {
    const meant = nearMiss(name, parameters, (known) => given.has(known));
    if (meant !== undefined && !given.has(meant)) throw belongsInQuery(route, name, meant);
    if (!isRead && asksForDryRun(name, value) && !isDryRun(route, request)) refuseDryRun(route, name);
  }
}

/** The fields of the route's answer are passed over, so that an object that was read can be sent back. */
export function checkBodyNames(route: Route, request: HttpRequest, json: unknown, isRead: boolean): void {
  if (route.body === undefined || route.method === 'PATCH' || !isJsonObject(json)) return;
  const [declared, answered] = [fieldsOf(route.body), fieldsOf(route.response)];
  const found = findMisspelling(route.body, json, Object.keys(answered));
  if (found !== undefined)
    throw misspelled(found.path.join('.'), [...found.path.slice(0, -1), found.meant].join('.'));
  if (Object.keys(declared).length === 0) return;
  const stray = Object.entries(json).filter(
    ([name]) => !Object.hasOwn(declared, name) && !Object.hasOwn(answered, name),
  );
  checkStrayFields(route, request, stray, isRead);
}

/** An object with an id was read from the API. A strict schema must not refuse it for what only the server sets. */
export function withoutReadOnlyFields(route: Route, json: unknown): unknown {
  if (!isJsonObject(json) || !('id' in json)) return json;
  const [declared, answered] = [fieldsOf(route.body), fieldsOf(route.response)];
  if (Object.keys(declared).length === 0) return json;
  return Object.fromEntries(
    Object.entries(json).filter(([name]) => Object.hasOwn(declared, name) || !Object.hasOwn(answered, name)),
  );
}
