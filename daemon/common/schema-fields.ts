import { z } from 'zod';

type Shape = Readonly<Record<string, z.core.$ZodType>>;

/** The schema that input meets first, without `optional`, defaults and transforms around it. */
export function unwrap(schema: z.core.$ZodType): z.core.$ZodType {
  if (schema instanceof z.ZodPipe)
    return unwrap(schema.in instanceof z.ZodTransform ? schema.out : schema.in);
  const { innerType } = schema._zod.def as { innerType?: z.core.$ZodType };
  return innerType === undefined ? schema : unwrap(innerType);
}

/** The fields of an object's schema, or of every object in a union. None for any other schema. */
export function fieldsOf(schema: z.core.$ZodType | undefined): Shape {
  const bare = schema && unwrap(schema);
  if (bare instanceof z.ZodObject) return bare.shape;
  if (!(bare instanceof z.ZodUnion)) return {};
  return Object.fromEntries(bare.options.flatMap((option) => Object.entries(fieldsOf(option))));
}
