// An example call and response for each route, derived from its schemas.
import { resolve, sampleValue } from './sample-values.ts';
import type { OpenApi, Operation, Parameter } from './types.ts';

export interface Route extends Operation {
  method: string;
  path: string;
}

const FILE = 'linen-front.jpg';

/** A route that takes a `path` is of little use without one, though its schema leaves it optional. */
function isShown({ name, required, schema }: Parameter): boolean {
  return Boolean(required || schema.examples || name === 'path');
}

function quote(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

function bodyArguments(document: OpenApi, { requestBody }: Route): string[] {
  const content = requestBody?.content ?? {};
  const [type] = 'application/json' in content ? ['application/json'] : Object.keys(content);
  if (!type) return [];
  const schema = resolve(document, content[type]?.schema ?? {});
  const value = sampleValue(document, schema, 'request');
  if (type === 'application/json') return [`--json ${quote(JSON.stringify(value))}`];
  if (!schema.properties)
    return [`-H 'Content-Type: ${type.includes('*') ? 'image/jpeg' : type}'`, `--data-binary @${FILE}`];
  const isFile = (name: string): boolean => {
    const field = schema.properties?.[name];
    return Boolean((field?.items ?? field)?.contentMediaType);
  };
  return Object.entries(value as object).map(
    ([name, text]) =>
      `${type === 'multipart/form-data' ? '-F' : '-d'} ${quote(`${name}=${isFile(name) ? `@${FILE}` : text}`)}`,
  );
}

/** A curl command. Path parameters and credentials are shell variables, such as `$ID` and `$API_KEY`. */
export function exampleRequest(document: OpenApi, route: Route): string {
  const required = (location: Parameter['in']): [string, string][] =>
    route.parameters
      .filter((parameter) => parameter.in === location && isShown(parameter))
      .map(({ name, schema }) => [name, String(sampleValue(document, schema, 'request', name))]);
  const path = route.path.replace(
    /\{(\w+)\}/g,
    (_, name) => `$${name.replace(/[A-Z]/g, '_$&').toUpperCase()}`,
  );
  const query = String(new URLSearchParams(required('query')));
  const method = { get: '', head: '--head ' }[route.method] ?? `-X ${route.method.toUpperCase()} `;
  const credentials = route.security.some((scheme) => scheme.key)
    ? ['-H "Authorization: Bearer $API_KEY"']
    : route.security.map(() => '-b cookies.txt -H "Origin: $URL"');
  return [
    `curl ${method}"$URL${path}${query && `?${query}`}"`,
    ...credentials,
    ...required('header').map(([name, value]) => `-H ${quote(`${name}: ${value}`)}`),
    ...bodyArguments(document, route),
  ].join(' \\\n  ');
}

/** The body of the route's first successful response, if that is JSON. */
export function exampleResponse(document: OpenApi, { responses }: Route): string | undefined {
  const schema = Object.values(responses)[0]?.content?.['application/json']?.schema;
  return schema && JSON.stringify(sampleValue(document, schema, 'response'), null, 2);
}
