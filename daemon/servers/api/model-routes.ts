import { z } from 'zod';
import { type Level, LEVELS } from '../../common/levels.js';
import { Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import { idMapOf, ofMachine, onlyOfMachine, toIdMap } from './fields.js';
import { preparePatch, subsetOf } from './patch.js';
import { type Answer, RawReply, type RequestContext, type Route, route } from './route.js';

interface Stored {
  readonly id: number;
  readonly machine_id?: unknown;
}

/** A model with the five usual endpoints. `undefined` or `false` from a method is a 404. */
export interface ModelDeclaration<Fields extends z.ZodObject, Schema extends z.ZodObject = z.ZodObject> {
  /** The collection, such as `/api/machines/`. */
  readonly path: `/api/${string}/`;
  /** Its name on the event bus and in the OpenAPI document. */
  readonly type: string;
  /** The whole object, as it is returned. */
  readonly schema: Schema;
  /** What may be written, with the defaults of a new object. PATCH takes any subset and applies no default. */
  readonly fields: Fields;
  readonly readLevel: Level;
  readonly writeLevel: Level;
  /** Fields that PATCH takes from another level than `writeLevel`. */
  readonly fieldLevels?: Readonly<Record<string, Level>>;
  /** `fleet` for shared data. Otherwise it finds the machine whose daemon alone may change an object. */
  readonly host?: 'fleet' | ((id: number) => Promise<number | undefined>);
  /** Whether that daemon must answer the GET of one object too. */
  readonly isReadByOwner?: true;
  /** Whether POST creates too. */
  readonly createByPost?: boolean;
  list(context: RequestContext): Promise<Iterable<Stored & Answer<z.output<Schema>>> | RawReply>;
  get(id: number, context: RequestContext): Promise<Answer<z.output<Schema>> | undefined>;
  create(fields: z.output<Fields>, context: RequestContext): Promise<Answer<z.output<Schema>>>;
  update(
    id: number,
    patch: Partial<z.output<Fields>>,
    context: RequestContext,
  ): Promise<Answer<z.output<Schema>> | undefined>;
  remove(id: number, context: RequestContext): Promise<boolean>;
}

export function missing(type: string, id: number): Refusal {
  return new Refusal('notFound', phrase`There is no ${type} with the id ${id}`);
}

export function modelRoutes<Fields extends z.ZodObject, Schema extends z.ZodObject>(
  model: ModelDeclaration<Fields, Schema>,
): Route[] {
  const { path, type, fields, readLevel, writeLevel, fieldLevels = {}, host } = model;
  // In place, so that the model has its name in the other routes that answer with it too.
  const schema: z.ZodObject = model.schema;
  z.globalRegistry.add(schema, { title: type });
  const noun = type.replace(/(?<=.)[A-Z]/g, ' $&').toLowerCase();
  const one = `${/^[aeio]/.test(noun) ? 'an' : 'a'} ${noun}`;
  const onePath = `${path}{id:int}` as '/api/{id:int}';
  const patchLevel = LEVELS.find(
    (level) => level === writeLevel || Object.values(fieldLevels).includes(level),
  );
  const patchRules = { type, schema, fields, levelOf: (name: string) => fieldLevels[name] ?? writeLevel };
  const shared = host === undefined ? undefined : 'fleet';
  const owner =
    typeof host === 'function' ? ({ params }: { params: { id: number } }) => host(params.id) : host;
  const isOfHosts = typeof host === 'function';
  const found = <Found>(id: number, object: Found | undefined): Found => {
    if (object === undefined) throw missing(type, id);
    return object;
  };

  return [
    route({
      method: 'GET',
      path,
      level: readLevel,
      summary: `List each ${noun} by id`,
      host: shared,
      query: isOfHosts ? ofMachine : undefined,
      response: idMapOf<unknown>(schema),
      async handle(input) {
        const listed = await model.list(input);
        return listed instanceof RawReply ? listed : toIdMap(onlyOfMachine(listed, input.query?.machine_id));
      },
    }),
    ...(model.createByPost ? (['PUT', 'POST'] as const) : (['PUT'] as const)).map((method) =>
      route({
        method,
        path,
        level: writeLevel,
        summary: `Create ${one}`,
        host: isOfHosts ? undefined : shared,
        body: fields,
        status: 201,
        response: schema,
        refusals: ['conflict'],
        handle: (input) => model.create(input.body as z.output<Fields>, input),
      }),
    ),
    route({
      method: 'GET',
      path: onePath,
      level: readLevel,
      summary: `Get ${one}`,
      host: model.isReadByOwner ? owner : shared,
      response: schema,
      handle: async (input) => found(input.params.id, await model.get(input.params.id, input)),
    }),
    route({
      method: 'PATCH',
      path: onePath,
      level: patchLevel ?? writeLevel,
      summary: `Edit ${one}`,
      host: owner,
      body: subsetOf(fields),
      prepareBody: (json, context) => preparePatch(patchRules, json, context),
      response: schema,
      refusals: ['conflict'],
      async handle(input) {
        const patch = input.body as Partial<z.output<Fields>>;
        return found(input.params.id, await model.update(input.params.id, patch, input));
      },
    }),
    route({
      method: 'DELETE',
      path: onePath,
      level: writeLevel,
      summary: `Delete ${one}`,
      host: owner,
      refusals: ['conflict'],
      async handle(input) {
        if (!(await model.remove(input.params.id, input))) throw missing(type, input.params.id);
      },
    }),
  ];
}
