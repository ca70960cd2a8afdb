// How a feature defines its routes. docs/new-feature.md shows an example.
import type { TObject, TSchema } from '@sinclair/typebox';
import { type AnyElysia, Elysia } from 'elysia';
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
  transform(context: { request: Request; route: string }): Promise<void>;
}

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
    },
    // Any value keeps Elysia's own parsers away from the body.
    parse: () => null,
    // Elysia adds what this returns to the handler's context.
    transform: (async ({ request, route }): Promise<RouteInput & { actor?: Actor }> => ({
      actor: access === 'anonymous' ? undefined : await auth.authorise(request, access),
      ...(await readInput(request, route, declared)),
    })) as (context: { request: Request; route: string }) => Promise<never>,
  };
}

/**
 * Starts a group of routes, which the API reference lists under `tag`. Each route declares either
 * `access`, which gives its handler the `actor`, or `anonymous`.
 */
export function routes(auth: Auth, tag?: string) {
  return new Elysia({ tags: tag ? [tag] : undefined }).macro({
    access: (rule: AccessRule) => ({
      ...createHooks(auth, rule),
      resolve: ({ actor }: { request: Request; actor?: Actor }) => ({ actor: actor as Actor }),
    }),
    anonymous: (_: true) => createHooks(auth, 'anonymous'),
    summary: (_: string) => ({}),
    rawBody: (_: Record<string, TSchema>) => ({}),
  });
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
