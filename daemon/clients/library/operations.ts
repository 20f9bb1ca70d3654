import type { RouteTree } from './api-types.js';

// Finds a route's types by its method and path, as the daemon finds the route.

export type Method = 'GET' | 'PUT' | 'POST' | 'PATCH' | 'DELETE';

type Step<Node, Segment extends string> = Segment extends ''
  ? Node
  : Segment extends keyof Node
    ? Node[Segment]
    : Node extends { '{text}': infer Child }
      ? Child
      : Node extends { '{int}': infer Child }
        ? Segment extends `${number}`
          ? Child
          : string extends Segment
            ? Child
            : undefined
        : undefined;

type Walk<Node, Path extends string> = Path extends `${infer Segment}/${infer Rest}`
  ? Walk<Step<Node, Segment>, Rest>
  : Step<Node, Path>;

type Operation<Verb extends Method, Path extends string> =
  Walk<RouteTree, Path extends `${infer Bare}?${string}` ? Bare : Path> extends Record<Verb, infer Found>
    ? Found
    : undefined;

/** What a route takes, or `unknown` for a path that is not known at compile time. */
export type BodyOf<Verb extends Method, Path extends string> =
  Operation<Verb, Path> extends { body: infer Body } ? Body : unknown;

/** What a route answers, or `unknown` for a path that is not known at compile time. */
export type ReplyOf<Verb extends Method, Path extends string> =
  Operation<Verb, Path> extends { reply: infer Reply } ? Reply : unknown;
