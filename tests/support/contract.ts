// Checks responses against the OpenAPI document that the service itself publishes.
import { expect } from 'bun:test';
import Ajv from 'ajv';

const FORMATS = { 'date-time': /^\d{4}-\d\d-\d\dT[\d:.]+Z$/, int64: true, binary: true };

/** An object may hold no member that its schema leaves out. */
const closeObjects = (_, value) =>
  value?.type === 'object' && value.properties ? { additionalProperties: false, ...value } : value;

/** Gives a function that fails unless the document describes a response's status, type and body. */
export function createResponseChecker(document) {
  const ajv = new Ajv({ strict: false, formats: FORMATS, validateSchema: false, code: { optimize: false } });
  ajv.addSchema(JSON.parse(JSON.stringify(document), closeObjects), 'api');
  const escapePointer = (part) => encodeURIComponent(part.replaceAll('/', '~1'));
  // As in the router, a fixed segment wins over a parameter.
  const templates = Object.keys(document.paths)
    .sort((a, b) => a.split('{').length - b.split('{').length)
    .map((template) => [template, new RegExp(`^${template.replace(/\{\w+\}/g, '[^/]+')}/?$`)]);

  return async (method, path, response) => {
    const verb = method.toLowerCase();
    const [template] =
      templates.find(([each, pattern]) => document.paths[each][verb] && pattern.test(path)) ?? [];
    const isPreflight = verb === 'options' && response.headers.has('access-control-max-age');
    if (!template || isPreflight) return;
    const { responses } = document.paths[template][verb];
    const status =
      response.status in responses || response.status < 400 ? String(response.status) : 'default';
    const route = `${method} ${template}`;
    if (!responses[status]) expect.unreachable(`${route} does not declare the status ${status}`);
    const [type] = Object.keys(responses[status].content ?? {});
    if (!type?.endsWith('json') || verb === 'head') return;
    if (!response.headers.get('content-type')?.startsWith(type))
      expect.unreachable(`${route} must respond with ${type} for the status ${response.status}`);
    const pointer = ['paths', template, verb, 'responses', status, 'content', type, 'schema']
      .map(escapePointer)
      .join('/');
    const validate = ajv.getSchema(`api#/${pointer}`);
    if (!validate(await response.clone().json()))
      expect.unreachable(`${route} does not match its schema: ${JSON.stringify(validate.errors)}`);
  };
}

let checker;
const checkedOrigins = new Set();

/** Has `checkResponse` check this service until disposed. Other servers, such as an older release, are not checked. */
export function useContract(origin, buildDocument) {
  checker ??= createResponseChecker(buildDocument());
  checkedOrigins.add(origin);
  return { [Symbol.dispose]: () => checkedOrigins.delete(origin) };
}

export async function checkResponse(method, url, response) {
  if (checkedOrigins.has(url.origin)) await checker(method, url.pathname, response);
  return response;
}
