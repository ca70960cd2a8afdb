// Builds the OpenAPI document from the routes' own definitions.
import type { TObject, TSchema } from '@sinclair/typebox';
import { OptionalKind } from '@sinclair/typebox';
import { version } from '../../../package.json';
import type { RouteDefinition } from '../_core/http/index.ts';
import { Problem } from '../_core/http/schemas.ts';
import { SchemaRegistry } from './json-schema.ts';
import type { OpenApi, Operation, Parameter, ResponseObject } from './types.ts';

const SCOPES = {
  read: 'Read files and records',
  write: 'Upload files. Together with read, also change files and records',
  delete: 'Delete files and records',
};

const ROLE_NOTES = {
  any: undefined,
  staff: "Not for customers or an app's end users.",
  admin: 'For admins.',
};

function operationId({ method, path }: RouteDefinition): string {
  const words = path.replace(/^\/api/, '').replace(/:/g, 'by-');
  return method.toLowerCase() + words.replace(/\W+(\w)/g, (_, letter) => letter.toUpperCase());
}

function describeSecurity({ access }: RouteDefinition): Operation['security'] {
  if (access === 'anonymous') return [];
  if (access.sessionOnly) return [{ session: [] }];
  return [{ key: [] }, ...(access.scopes ? [{ app: access.scopes }] : []), { session: [] }];
}

function describeParameters(route: RouteDefinition, schemas: SchemaRegistry): Parameter[] {
  const describe = (location: Parameter['in'], object: TObject | undefined): Parameter[] =>
    Object.entries(object?.properties ?? {}).map(([name, schema]) => ({
      name,
      in: location,
      required: object?.required?.includes(name) || undefined,
      schema: schemas.convert(schema),
    }));
  const inPath = [...route.path.matchAll(/:(\w+)/g)].map(([, name = '']): Parameter => {
    const schema = route.params?.properties[name];
    return {
      name,
      in: 'path',
      required: true,
      schema: schema ? schemas.convert(schema) : { type: 'string' },
    };
  });
  return [...inPath, ...describe('query', route.query), ...describe('header', route.headers)];
}

function describeBody({ body, rawBody }: RouteDefinition, schemas: SchemaRegistry): Operation['requestBody'] {
  const bodies = Object.entries(body ? { 'application/json': body } : (rawBody ?? {}));
  if (bodies.length === 0) return undefined;
  return {
    required: !bodies.every(([, schema]) => OptionalKind in schema),
    content: Object.fromEntries(bodies.map(([type, schema]) => [type, { schema: schemas.convert(schema) }])),
  };
}

function describeResponse(schema: TSchema, schemas: SchemaRegistry): ResponseObject {
  const { meaning = 'Success', headers }: { meaning?: string; headers?: object } = schema.response ?? {};
  const type: string = schema.contentMediaType ?? 'application/json';
  return {
    description: meaning,
    headers:
      headers &&
      Object.fromEntries(
        Object.entries(headers).map(([name, description]) => [
          name,
          { description, schema: { type: 'string' } },
        ]),
      ),
    content: schema.isEmpty ? undefined : { [type]: { schema: schemas.convert(schema) } },
  };
}

function describeOperation(route: RouteDefinition, schemas: SchemaRegistry): Operation {
  const responses = Object.entries(route.responses ?? {});
  return {
    operationId: operationId(route),
    tags: route.tag ? [route.tag] : [],
    summary: route.summary ?? '',
    description: route.access === 'anonymous' ? undefined : ROLE_NOTES[route.access.role],
    security: describeSecurity(route),
    parameters: describeParameters(route, schemas),
    requestBody: describeBody(route, schemas),
    responses: {
      ...Object.fromEntries(responses.map(([status, schema]) => [status, describeResponse(schema, schemas)])),
      default: {
        description: 'A refusal or a failure',
        content: { 'application/problem+json': { schema: schemas.convert(Problem) } },
      },
    },
  };
}

/** Describes every route that has a summary. Pages have none. */
export function buildOpenApi(routes: RouteDefinition[], appUrl: string): OpenApi {
  const documented = routes.filter(({ summary }) => summary);
  const schemas = new SchemaRegistry();
  const paths: OpenApi['paths'] = {};
  for (const route of documented) {
    const template = route.path.replace(/:(\w+)/g, '{$1}');
    paths[template] = { ...paths[template], [route.method.toLowerCase()]: describeOperation(route, schemas) };
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Stowage', version, license: { name: 'MIT', identifier: 'MIT' } },
    servers: [{ url: appUrl }],
    tags: [...new Set(documented.flatMap(({ tag }) => tag ?? []))].map((name) => ({ name })),
    paths,
    components: {
      schemas: schemas.components(),
      securitySchemes: {
        key: {
          type: 'http',
          scheme: 'bearer',
          description: "An API key, an end user's token, or an identity provider's JWT.",
        },
        app: {
          type: 'oauth2',
          flows: { clientCredentials: { tokenUrl: `${appUrl}/oauth/token`, scopes: SCOPES } },
        },
        session: {
          type: 'apiKey',
          in: 'cookie',
          name: `${appUrl.startsWith('https:') ? '__Secure-' : ''}stowage.session_token`,
        },
      },
    },
  };
}
