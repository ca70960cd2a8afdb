// What programs are written against. Everything in the released surface must stay, and anything may be added.
import { expect, test } from 'bun:test';
import { validate } from '@readme/openapi-parser';
import { createProgram } from '../../src/cli.ts';
import * as client from '../../src/client/index.ts';
import { loadConfig } from '../../src/features/_core/config/index.ts';
import { LENIENT_ROUTES } from '../../src/shared/api/lenient-routes.ts';
import released from '../fixtures/released-surface.json';
import { cli } from '../support/process.ts';
import { useService } from '../support/service.ts';
import { SQLITE_LOCAL } from '../support/stacks.ts';

const service = useService(SQLITE_LOCAL, { APP_URL: 'https://files.example' });
const openApi = () => service.stranger.get('/api/openapi.json');
const commandsOf = (command) =>
  command.commands.length > 0 ? command.commands.flatMap(commandsOf) : [command];
const nameOf = (command) => (command.parent ? [...nameOf(command.parent), command.name()] : []);

test('the OpenAPI document passes a validator, which a broken one does not', async () => {
  expect(await validate(await openApi())).toMatchObject({ valid: true, warnings: [] });
  const broken = await openApi();
  broken.paths['/api/assets/{id}'].get.parameters = [];
  expect((await validate(broken)).valid).toBe(false);
});

/** Lists the facts that a schema states, such as `body.size is required` or `body.size is number`. */
function listFacts(schema, schemas, at) {
  if (!schema) return [];
  if (schema.$ref) return listFacts(schemas[schema.$ref.split('/').at(-1)], schemas, at);
  const below = (part, path) => listFacts(part, schemas, path);
  const values = schema.enum ?? ('const' in schema ? [schema.const] : []);
  return [
    ...[schema.type ?? []].flat().map((type) => `${at} is ${type === 'integer' ? 'number' : type}`),
    ...values.map((value) => `${at} can be ${value}`),
    ...(schema.required ?? []).map((name) => `${at}.${name} is required`),
    ...[...(schema.anyOf ?? []), ...(schema.allOf ?? [])].flatMap((part) => below(part, at)),
    ...below(schema.items, `${at}[]`),
    ...Object.entries(schema.properties ?? {}).flatMap(([name, field]) => below(field, `${at}.${name}`)),
  ];
}

function describeOperation({ operationId, security, parameters, requestBody, responses }, schemas) {
  const bodies = (content, at) =>
    Object.entries(content ?? {}).flatMap(([type, { schema }]) => [
      `${at} as ${type}`,
      ...listFacts(schema, schemas, `${at} as ${type}`),
    ]);
  return [
    operationId,
    `for ${JSON.stringify(security)}`,
    ...parameters.map((parameter) => `${parameter.in} ${parameter.name.toLowerCase()}`),
    ...bodies(requestBody?.content, 'body'),
    ...Object.entries(responses).flatMap(([status, { content }]) => [status, ...bodies(content, status)]),
  ];
}

test('every released route keeps its callers, parameters and fields, and requires nothing new', async () => {
  const { paths, components } = await openApi();
  const changes = Object.entries(released.operations).flatMap(([route, operation]) => {
    const [method, path] = route.split(' ');
    const before = describeOperation(operation, released.schemas);
    const now = describeOperation(paths[path][method.toLowerCase()], components.schemas);
    const isRequirement = (fact) => /^body .* is required$/.test(fact);
    // What a new, optional object requires is no demand on a released caller.
    const wasKnown = (fact) => before.includes(`${fact.slice(0, fact.lastIndexOf('.'))} is object`);
    return [
      ...before
        .filter((fact) => !now.includes(fact) && !isRequirement(fact))
        .map((fact) => `${route} lost: ${fact}`),
      ...now
        .filter((fact) => isRequirement(fact) && wasKnown(fact) && !before.includes(fact))
        .map((fact) => `${route} gained: ${fact}`),
    ];
  });
  expect(changes).toEqual([]);
});

test('the released routes, and no later ones, accept unknown fields', () => {
  const routes = Object.keys(released.operations).map((route) => route.replace(/\{(\w+)\}/g, ':$1'));
  const undocumented = [
    'GET /api/docs',
    'GET /api/openapi.json',
    'OPTIONS /api/uploads/tus',
    'OPTIONS /api/uploads/tus/:key',
  ];
  expect([...LENIENT_ROUTES].sort()).toEqual(
    [...routes.filter((route) => route.includes(' /api/')), ...undocumented].sort(),
  );
});

test('the released commands, settings and exports remain', async () => {
  const settings = new Set();
  for (const STORAGE_DRIVER of ['s3', 'azure'])
    expect(() =>
      loadConfig(
        new Proxy(
          {},
          {
            get: (_, name) =>
              settings.add(name.replace(/^STOWAGE_/, '')) && { STORAGE_DRIVER, JWT_ISSUER: 'a' }[name],
            ownKeys: () => [],
          },
        ),
      ),
    ).toThrow();
  const stowage = client.createClient({ url: '' });
  const methodsOf = (object) => Object.getOwnPropertyNames(Object.getPrototypeOf(object)).slice(1).join(' ');
  const now = {
    commands: commandsOf(createProgram({})).map((command) =>
      [...nameOf(command), command.usage(), ...command.options.map(({ flags }) => flags)].join(' '),
    ),
    settings: [...settings].sort().join(' '),
    client: [
      Object.keys(client).sort().join(' '),
      ...[
        stowage,
        stowage.assets,
        stowage.products,
        stowage.attachments,
        stowage.createUpload(new Blob([])),
      ].map(methodsOf),
    ],
    svelte: (await Bun.file('src/shared/ui/index.ts').text()).match(/\w+(?= \} from)/g).join(' '),
  };
  const words = (line) => line.split(' ');
  for (const line of released.commands) {
    const name = line.slice(0, line.indexOf('[options]') + 1);
    expect(words(now.commands.find((each) => each.startsWith(name)) ?? '')).toEqual(
      expect.arrayContaining(words(line)),
    );
  }
  for (const [position, line] of released.client.entries())
    expect(words(now.client[position])).toEqual(expect.arrayContaining(words(line)));
  for (const part of ['settings', 'svelte'])
    expect(words(now[part])).toEqual(expect.arrayContaining(words(released[part])));
  const manual = (await Bun.file('docs/settings.md').text()) + (await Bun.file('docs/stores.md').text());
  expect([...settings].filter((name) => !manual.includes(`\`${name.split('.').at(-1)}\``))).toEqual([]);
});

test('every command explains itself, and a wrong call fails with the reason', async () => {
  const manual = await Bun.file('docs/operations.md').text();
  for (const command of commandsOf(createProgram({}))) {
    expect(command.helpInformation()).toContain(command.description().slice(0, 20) || 'a description');
    expect(manual).toContain(`\`${nameOf(command).join(' ')}`);
  }
  const [help, unknown, missing] = await Promise.all(
    [['stores', 'migrate', '--help'], ['improt'], ['export']].map((args) => cli(service.env, args)),
  );
  expect([help.code, help.out]).toEqual([0, expect.stringContaining('Usage: stowage stores migrate')]);
  expect([unknown.code, unknown.err]).toEqual([1, expect.stringContaining('Did you mean import?')]);
  expect([missing.code, missing.err]).toEqual([
    1,
    expect.stringContaining("missing required argument 'dir'"),
  ]);
});
