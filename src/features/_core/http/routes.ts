// How a feature defines its routes. docs/new-feature.md shows an example.
import type { TObject, TSchema } from '@sinclair/typebox';
import { type AnyElysia, Elysia } from 'elysia';
import type { MacroToProperty } from 'elysia/types';
import type { AccessRule, Actor, Auth } from '../auth/index.ts';
import { type RouteInput, readInput } from './route-input.ts';

/** Everything that a route declares. The API reference and the tests are built from this. */
export interface RouteDefinition {
  method: string;
  path: string;
  tag?: string;
  summary?: string;
  access: AccessRule | 'anonymous';
  params?: TObject;
  query?: TObject;
  headers?: TObject;
  /** A JSON body, which is read and checked before the handler runs. */
  body?: TSchema;
  /** The bodies that the handler reads itself, as a stream, by media type. */
  rawBody?: Record<string, TSchema>;
  /** By status. */
  responses?: Record<number, TSchema>;
}

/** The options object that a route passes to Elysia. */
type RouteOptions = Pick<RouteDefinition, 'params' | 'query' | 'headers' | 'body' | 'rawBody' | 'summary'> & {
  response?: RouteDefinition['responses'];
  definition?: Partial<RouteDefinition>;
};

interface RouteHooks {
  introspect(options: RouteOptions): void;
  parse(): null;
  /** Elysia awaits the result and adds it to the handler's context, although its types say `void`. */
  transform(context: { request: Request; route: string }): void;
}

/** The options that `routes` adds to Elysia's own. */
type RouteMacros = {
  access(
    rule: AccessRule,
  ): RouteHooks & { resolve(context: { request: Request; actor?: Actor }): { actor: Actor } };
  anonymous(isAnonymous: true): RouteHooks;
  summary(text: string): None;
  rawBody(schemas: Record<string, TSchema>): None;
};

type None = Record<never, never>;

type RouteGroup = Elysia<
  '',
  { decorator: None; store: None; derive: None; resolve: None },
  { typebox: None; error: None },
  {
    schema: None;
    standaloneSchema: None;
    macro: Partial<MacroToProperty<RouteMacros>>;
    macroFn: RouteMacros;
    parser: None;
    response: None;
  }
>;

/** Identifies the caller first, and only then reads the path, the query and the body. */
function createHooks(auth: Auth, access: RouteDefinition['access']): RouteHooks {
  let declared: RouteOptions = {};
  return {
    introspect(options) {
      const { params, query, headers, body, rawBody, summary, response: responses } = options;
      declared = { params, query, headers, body, rawBody, summary };
      options.definition = { ...declared, access, responses };
      // The compiler and the tests check responses. A check here could only fail a call that has already taken effect.
      delete options.response;
      // `readInput` checks the query, so Elysia need not do it again.
      delete options.query;
    },
    // Any value keeps Elysia's own parsers away from the body.
    parse: () => null,
    transform: async ({ request, route }): Promise<RouteInput & { actor?: Actor }> => ({
      actor: access === 'anonymous' ? undefined : await auth.authorise(request, access),
      ...(await readInput(request, route, declared)),
    }),
  };
}

/**
 * Starts a group of routes, which the API reference lists under `tag`. Each route declares either
 * `access`, which gives its handler the `actor`, or `anonymous`.
 */
export function routes(auth: Auth, tag?: string): RouteGroup {
  const macros: RouteMacros = {
    access: (rule) => ({
      ...createHooks(auth, rule),
      // `transform` has already set the actor. This only tells the handler's types about it.
      resolve: ({ actor }) => {
        if (!actor) throw new Error('A route with an access rule has no actor');
        return { actor };
      },
    }),
    anonymous: () => createHooks(auth, 'anonymous'),
    summary: () => ({}),
    rawBody: () => ({}),
  };
  return new Elysia({ tags: tag ? [tag] : undefined }).macro(macros);
}

/** Throws if a route has no access rule, or if a route of the API is not described. */
export function listRoutes(groups: AnyElysia[]): RouteDefinition[] {
  return groups.flatMap((group) =>
    group.routes.map(({ method, path, hooks }) => {
      const { access, ...declared }: Partial<RouteDefinition> = hooks.definition ?? {};
      if (!access) throw new Error(`${method} ${path} must declare "access" or "anonymous".`);
      if (path.startsWith('/api/') && !(declared.summary && declared.responses))
        throw new Error(`${method} ${path} must declare "summary" and "response".`);
      return { ...declared, method, path, access, tag: hooks.detail?.tags?.[0] };
    }),
  );
}

/** The names of all response headers that the routes declare. */
export function listResponseHeaders(groups: AnyElysia[]): string[] {
  return groups
    .flatMap((group) => group.routes)
    .flatMap(({ hooks }) => Object.values<TSchema>(hooks.definition?.responses ?? {}))
    .flatMap((schema) => Object.keys(schema.response?.headers ?? {}));
}
