// What programs are written against. To accept an addition: npm test -- surface --update-snapshots
import { expect, test } from 'bun:test';
import { validate } from '@readme/openapi-parser';
import { generateShapes, SHAPES_FILE } from '../../scripts/shapes.ts';
import { createProgram } from '../../src/cli.ts';
import * as client from '../../src/client/index.ts';
import { loadConfig } from '../../src/features/_core/config/index.ts';
import { cli } from '../support/process.ts';
import { useService } from '../support/service.ts';
import { SQLITE_LOCAL } from '../support/stacks.ts';

const service = useService(SQLITE_LOCAL, { APP_URL: 'https://files.example' });
const openApi = () => service.stranger.get('/api/openapi.json');
const withoutProse = (value) =>
  JSON.stringify(value, (key, part) =>
    key === 'description' && typeof part === 'string' ? undefined : part,
  );
const commandsOf = (command) =>
  command.commands.length > 0 ? command.commands.flatMap(commandsOf) : [command];
const nameOf = (command) => (command.parent ? [...nameOf(command.parent), command.name()] : []);

test('the OpenAPI document passes a validator, which a broken one does not', async () => {
  expect(await validate(await openApi())).toMatchObject({ valid: true, warnings: [] });
  const broken = await openApi();
  broken.paths['/api/assets/{id}'].get.parameters = [];
  expect((await validate(broken)).valid).toBe(false);
});

test('it has every route of the API, and the shapes that the client has now', async () => {
  const described = Object.entries((await openApi()).paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => `${method.toUpperCase()} ${path.replace(/\{(\w+)\}/g, ':$1')}`),
  );
  const routes = service.routes
    .map(({ method, path }) => `${method} ${path}`)
    .filter((route) => /^(?!OPTIONS)\w+ \/api\/(?!docs|openapi)/.test(route));
  expect(routes.filter((route) => !described.includes(route))).toEqual([]);
  expect(await Bun.file(SHAPES_FILE).json(), 'run "npm run shapes"').toEqual(generateShapes());
});

test('the routes and their shapes are as they were', async () => {
  const { paths, components } = await openApi();
  const lines = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, { security, parameters, requestBody, responses }]) => {
      const query = parameters.filter((parameter) => parameter.in !== 'path').map(({ name }) => name);
      const [status, { content }] = Object.entries(responses)[0];
      return `${method} ${path} ?${query} ${withoutProse([security, requestBody])} -> ${status} ${withoutProse(content) ?? ''}`;
    }),
  );
  const shapes = Object.entries(components.schemas).map(([name, shape]) => `${name} ${withoutProse(shape)}`);
  expect(
    [...lines, ...shapes].sort().join('\n').replaceAll('"', '').replaceAll('#/components/schemas/', ''),
  ).toMatchSnapshot();
});

test('the commands, settings and exports are as they were', async () => {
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
  expect({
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
  }).toMatchSnapshot();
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
