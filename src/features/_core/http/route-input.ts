// Reads a request's path, query and body as the route's schemas describe them.
import { type Static, type TObject, type TSchema, Type } from '@sinclair/typebox';
import { Value, type ValueError } from '@sinclair/typebox/value';
import { LENIENT_ROUTES } from '../../../shared/api/lenient-routes.ts';
import { parseBoolean } from '../../../shared/lib/booleans.ts';
import { AppError } from '../errors.ts';
import { parseJsonText, parseListText } from '../input/structured-text.ts';
import { noteUnknownFields, refuseUnknownFields } from './ignored-fields.ts';
import { parseBody, parseQuery, percentDecode } from './input.ts';

const NO_FIELDS = Type.Object({});

export interface RouteInput {
  params: Record<string, string>;
  query: Record<string, unknown>;
  body: unknown;
}

/** `part` is the part of the request that failed its schema, such as `body` or `query`. */
export function schemaError(part: string, first: ValueError | undefined): AppError {
  const field = first?.path.slice(1).replaceAll('/', '.') || part;
  const expected = first?.schema.error ?? first?.message.replace(/^E/, 'e') ?? 'it is not valid';
  return new AppError('invalid_field', `"${field}": ${expected}.`, {
    kind: part === 'body' ? 'invalid' : 'malformed',
    details: { field },
  });
}

/** Elysia's router leaves an escaped slash as it is and gives null for a stray `%`, so this reads the URL again. */
function readParams(request: Request, pattern: string): RouteInput['params'] {
  const segments = new URL(request.url).pathname.split('/');
  return Object.fromEntries(
    pattern
      .split('/')
      .flatMap((part, position) =>
        part.startsWith(':') ? [[part.slice(1), percentDecode(segments[position] ?? '')]] : [],
      ),
  );
}

/** An empty value counts as absent, unless the parameter is free text. What cannot be converted stays text, and fails its schema. */
function convert(text: string, schema: TSchema): unknown {
  if (schema.type === 'string') return text;
  if (text.trim() === '') return undefined;
  if (schema.type === 'boolean') return parseBoolean(text) ?? text;
  if (schema.type === 'integer' || schema.type === 'number') return Number(text);
  if (schema.type === 'array') return parseListText(text);
  if (schema.type === 'object') return parseJsonText(text);
  return text;
}

function readQuery(request: Request, schema: TObject | undefined): RouteInput['query'] {
  const query: RouteInput['query'] = {};
  const unknown: string[] = [];
  for (const [name, text] of parseQuery(request)) {
    const parameter = schema && Object.hasOwn(schema.properties, name) ? schema.properties[name] : undefined;
    const value = parameter ? convert(text, parameter) : undefined;
    if (!parameter) unknown.push(name);
    else if (value !== undefined) query[name] = value;
  }
  noteUnknownFields(request, unknown, 'query');
  const error = schema && !Value.Check(schema, query) && Value.Errors(schema, query).First();
  // A flag in the query of a POST stands for a field of its form, and is refused like one.
  if (error)
    throw schemaError(request.method === 'POST' && error.schema.type === 'boolean' ? 'body' : 'query', error);
  return query;
}

/** Gives the paths of the members that the schema does not know, such as `focalPoint.z`. */
function findUnknownMembers(schema: TSchema, value: unknown, prefix = ''): string[] {
  if (typeof value !== 'object' || value === null) return [];
  if (schema.anyOf) {
    const matching = schema.anyOf.find((option: TSchema) => Value.Check(option, value));
    return matching ? findUnknownMembers(matching, value, prefix) : [];
  }
  if (Array.isArray(value))
    return schema.items ? value.flatMap((item) => findUnknownMembers(schema.items, item, prefix)) : [];
  if (!schema.properties || schema.additionalProperties) return [];
  return Object.entries(value).flatMap(([name, member]) =>
    Object.hasOwn(schema.properties, name)
      ? findUnknownMembers(schema.properties[name], member, `${prefix}${name}.`)
      : [prefix + name],
  );
}

async function readBody(request: Request, schema: TSchema = NO_FIELDS): Promise<unknown> {
  const body = await parseBody(request);
  noteUnknownFields(request, findUnknownMembers(schema, body), 'body');
  return body;
}

export async function readInput(
  request: Request,
  pattern: string,
  route: { query?: TObject; body?: TSchema; rawBody?: object },
): Promise<RouteInput> {
  if (pattern.startsWith('/api/') && !LENIENT_ROUTES.has(`${request.method} ${pattern}`))
    refuseUnknownFields(request);
  const hasSmallBody = !route.rawBody && request.method !== 'GET' && request.method !== 'HEAD';
  return {
    params: readParams(request, pattern),
    query: readQuery(request, route.query),
    body: hasSmallBody ? await readBody(request, route.body) : undefined,
  };
}

/** Reads a JSON body for a route with `rawBody`, where the body may be a file instead. */
export async function readJson<Schema extends TSchema>(
  request: Request,
  schema: Schema,
): Promise<Static<Schema>> {
  const body = await readBody(request, schema);
  if (Value.Check(schema, body)) return body;
  throw schemaError('body', Value.Errors(schema, body).First());
}
