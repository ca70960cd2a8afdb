import type { AnyElysia } from 'elysia';
import { version } from '../../../package.json';
import { scopesFor } from '../_core/auth/index.ts';
import { OPERATIONS, type Operation } from './operations.ts';
import shapes from './shapes.json';
import type { Described, OpenApi, Parameter, Schema } from './types.ts';

/** A route's own schemas. */
type Hooks = { body?: Schema; query?: Schema };

const SHAPES: Record<string, Schema> = shapes;
const TEXT: Schema = { type: 'string' };
const OPTIONAL = Symbol.for('TypeBox.Optional');

function ref(name: string): Schema {
  return { $ref: `#/components/schemas/${name}` };
}

/** As plain JSON Schema, without what only the validator reads. */
function plain(schema: Schema): Schema {
  return JSON.parse(
    JSON.stringify(schema, (key, value) =>
      key === 'error' && typeof value === 'string' ? undefined : value,
    ),
  );
}

function parametersOf(path: string, { query: read, takesFile }: Operation, hooks: Hooks): Parameter[] {
  const named = Array.isArray(read)
    ? Object.fromEntries(read.map((name) => [name, TEXT]))
    : SHAPES[read ?? '']?.properties;
  const query: Record<string, Schema> = {
    ...(takesFile && {
      filename: { ...TEXT, description: 'The name of a file that is sent as a raw body.' },
    }),
    ...named,
    ...hooks.query?.properties,
  };
  return [
    ...[...path.matchAll(/:(\w+)/g)].map(
      ([, name = '']): Parameter => ({ name, in: 'path', required: true, schema: TEXT }),
    ),
    ...Object.entries(query).map(
      ([name, schema]): Parameter => ({ name, in: 'query', schema: plain(schema) }),
    ),
    ...(takesFile || /\/(copy|archives)$/.test(path)
      ? [{ name: 'Idempotency-Key', in: 'header' as const, schema: TEXT }]
      : []),
  ];
}

function bodyOf(path: string, { body, takesFile }: Operation, hooks: Hooks): Described['requestBody'] {
  if (hooks.body)
    return {
      required: !(OPTIONAL in hooks.body),
      content: { 'application/json': { schema: plain(hooks.body) } },
    };
  const file: Schema = { type: 'string', contentMediaType: 'application/octet-stream' };
  const type = path === '/oauth/token' ? 'application/x-www-form-urlencoded' : 'application/json';
  const content = {
    ...(takesFile && {
      'multipart/form-data': { schema: { type: 'object', properties: { file }, required: ['file'] } },
      'application/octet-stream': {},
    }),
    ...(body && (body.includes('/') ? { [body]: {} } : { [type]: { schema: ref(body) } })),
  };
  return takesFile || body ? { required: true, content } : undefined;
}

function answerOf(answer: string | undefined): Described['responses'][string]['content'] {
  if (!answer) return undefined;
  if (answer.includes('/')) return { [answer]: {} };
  const items = { type: 'array', items: ref(answer.slice(0, -2)) };
  const list = {
    type: 'object',
    properties: { items, nextCursor: { type: ['string', 'null'] } },
    required: ['items'],
  };
  return { 'application/json': { schema: answer.endsWith('[]') ? list : ref(answer) } };
}

function describe(
  method: string,
  path: string,
  operation: Operation & { group: string },
  hooks: Hooks,
): Described {
  const { group, summary, answer, status = answer ? 200 : 204, access } = operation;
  const security: Record<string, Described['security']> = {
    open: [],
    session: [{ session: [] }],
    admin: [{ key: [] }, { session: [] }],
  };
  return {
    operationId:
      method.toLowerCase() +
      path
        .replace(/^\/api/, '')
        .replace(/:/g, 'by-')
        .replace(/\W+(\w)/g, (_, letter) => letter.toUpperCase()),
    tags: [group],
    summary,
    description: access === 'admin' ? 'For admins.' : undefined,
    security: access
      ? (security[access] ?? [])
      : [{ key: [] }, { app: scopesFor(method, path) }, { session: [] }],
    parameters: parametersOf(path, operation, hooks),
    requestBody: bodyOf(path, operation, hooks),
    responses: {
      [status]: { description: 'Success', content: answerOf(answer) },
      default: {
        description: 'A refusal or a failure',
        content: { 'application/problem+json': { schema: ref('Problem') } },
      },
    },
  };
}

/** Requests come from the schemas that check them, and answers from the types that the client has. */
export function buildOpenApi(routes: AnyElysia['routes'], appUrl: string): OpenApi {
  const hooksOf = new Map(routes.map(({ method, path, hooks }) => [`${method} ${path}`, hooks as Hooks]));
  const paths: OpenApi['paths'] = {};
  for (const [route, operation] of OPERATIONS) {
    const [method = '', path = ''] = route.split(' ');
    const hooks = hooksOf.get(route);
    if (!hooks) throw new Error(`${route} is described, but is no route`);
    const template = path.replace(/:(\w+)/g, '{$1}');
    paths[template] = {
      ...paths[template],
      [method.toLowerCase()]: describe(method, path, operation, hooks),
    };
  }
  const scopes = { read: 'Read files and records', write: 'Upload, and with read change', delete: 'Delete' };
  return {
    openapi: '3.1.0',
    info: { title: 'Stowage', version, license: { name: 'MIT', identifier: 'MIT' } },
    servers: [{ url: appUrl }],
    tags: [...new Set([...OPERATIONS.values()].map(({ group }) => group))].map((name) => ({ name })),
    paths,
    components: {
      schemas: SHAPES,
      securitySchemes: {
        key: {
          type: 'http',
          scheme: 'bearer',
          description: "An API key, an end user's token, or an identity provider's JWT.",
        },
        app: { type: 'oauth2', flows: { clientCredentials: { tokenUrl: `${appUrl}/oauth/token`, scopes } } },
        session: {
          type: 'apiKey',
          in: 'cookie',
          name: `${appUrl.startsWith('https:') ? '__Secure-' : ''}stowage.session_token`,
        },
      },
    },
  };
}
