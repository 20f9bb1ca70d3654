import { z } from 'zod';
import { isJsonObject } from '../../common/json.js';

export type JsonSchema = z.core.JSONSchema.BaseSchema;

const COMPONENTS = '#/components/schemas/';

/** Collects the named models of a document. A schema is named by `.meta({ title })` or `.meta({ id })`. */
export class Models {
  readonly schemas: Record<string, JsonSchema> = {};

  /** The schema as JSON, with a reference in place of each model. A model in a request is `<name>Input`. */
  describe(schema: z.ZodType, io: 'input' | 'output'): JsonSchema {
    const { $defs: definitions = {}, ...root } = z.toJSONSchema(schema, { io, unrepresentable: 'any' });
    delete root.$schema;
    const nameOf = (title: string): string => (io === 'input' ? `${title}Input` : title);

    const convert = (value: unknown): unknown => {
      if (Array.isArray(value)) return value.map(convert);
      if (!isJsonObject(value)) return value;
      const converted = Object.fromEntries(
        Object.entries(value).map(([key, entry]) => [key, convert(entry)]),
      );
      if (typeof converted.$ref === 'string') {
        const [, id] = /^#\/\$defs\/([A-Z]\w*)$/.exec(converted.$ref) ?? [];
        if (id === undefined) throw new Error('A schema that contains itself needs .meta({ id })');
        return { ...converted, $ref: COMPONENTS + nameOf(id) };
      }
      const { id, title = id, description, ...model } = converted;
      if (typeof title !== 'string') return converted;
      return { ...this.#add(nameOf(title), model), description };
    };

    for (const [id, definition] of Object.entries(definitions)) convert({ ...definition, id, title: id });
    return convert(root) as JsonSchema;
  }

  #add(name: string, schema: JsonSchema): JsonSchema {
    const model = { title: name, ...schema };
    const known = (this.schemas[name] ??= model);
    if (JSON.stringify(known) !== JSON.stringify(model))
      throw new Error(`Two different models are called ${name}`);
    return { $ref: COMPONENTS + name };
  }
}
