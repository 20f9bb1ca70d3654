import { z } from 'zod';
import { holdsLevel, type Level } from '../../common/levels.js';
import { isJsonObject } from '../../common/json.js';
import { fieldsOf } from '../../common/schema-fields.js';
import type { RequestContext } from './route.js';

const WHOLE = /^[+-]?\d+$/;
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** Reads a string as the number that a field wants. What does not parse stays, for the schema to refuse. */
export function convertNumbers(schema: z.core.$ZodType, value: unknown, nullable = false): unknown {
  if (schema instanceof z.ZodNullable) return convertNumbers(schema.unwrap(), value, true);
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault) {
    return convertNumbers(schema.unwrap(), value, nullable);
  }
  if (schema instanceof z.ZodPipe) return convertNumbers(schema.in, value, nullable);
  if (schema instanceof z.ZodRecord && isJsonObject(value)) {
    return Object.fromEntries(
      Object.entries(value).map(([key, entry]) => [key, convertNumbers(schema.valueType, entry)]),
    );
  }
  // Within a field, as in a retention, an empty string must not turn into a 0.
  if (schema instanceof z.ZodObject) return convertFields(schema, value, false);
  if (!(schema instanceof z.ZodNumber) || typeof value !== 'string') return value;
  if (value === '') return nullable ? null : 0;
  return (schema.format?.includes('int') ? WHOLE : DECIMAL).test(value.trim()) ? Number(value) : value;
}

/** `convertNumbers` for each field of a body. */
export function convertFields(schema: z.core.$ZodType, json: unknown, takesEmpty: boolean): unknown {
  if (!isJsonObject(json)) return json;
  const converted = Object.entries(fieldsOf(schema))
    .filter(([name]) => Object.hasOwn(json, name) && (takesEmpty || json[name] !== ''))
    .map(([name, field]) => [name, convertNumbers(field, json[name])] as const);
  return { ...json, ...Object.fromEntries(converted) };
}

/** Any subset of the fields. A default would overwrite what the request left alone. */
export function subsetOf(fields: z.ZodObject): z.ZodObject {
  const optional = Object.entries<z.core.$ZodType>(fields.shape).map(
    ([name, field]) => [name, z.optional(field instanceof z.ZodDefault ? field.unwrap() : field)] as const,
  );
  return z.object(Object.fromEntries(optional));
}

export interface PatchRules {
  readonly type: string;
  readonly schema: z.ZodObject;
  readonly fields: z.ZodObject;
  levelOf(field: string): Level;
}

/** Keeps what this caller may write. Other fields of the model are logged, and unknown ones are not. */
export function preparePatch(rules: PatchRules, json: unknown, { caller, warn }: RequestContext): unknown {
  if (!isJsonObject(json)) return json;
  const writable: Record<string, z.core.$ZodType | undefined> = rules.fields.shape;
  const patch: Record<string, unknown> = {};
  for (const name of Object.keys({ ...rules.schema.shape, ...writable })) {
    if (!Object.hasOwn(json, name)) continue;
    const field = writable[name];
    if (field !== undefined && holdsLevel(caller.level, rules.levelOf(name))) {
      patch[name] = convertNumbers(field, json[name]);
    } else {
      warn(`Ignored the field ${name} of ${rules.type}, which ${caller.username} cannot write`);
    }
  }
  return patch;
}
