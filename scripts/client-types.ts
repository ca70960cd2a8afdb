// Writes the client's type declarations into `dist/`. In the source, `src/client/api.ts` takes the API's
// types from the server's schemas. Here they are written out, so that the built client refers to no server code.
import { existsSync } from 'node:fs';
import { cp, mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { KindGuard } from '@sinclair/typebox';
import { SchemaRegistry } from '../src/features/reference/json-schema.ts';
import type { Schema } from '../src/features/reference/types.ts';

const root = join(import.meta.dir, '..');
const PRIMITIVES: Record<string, string> = { integer: 'number' };

function printComment({ description }: Schema, indent: string): string {
  return description ? `${indent}/** ${description.replaceAll('*/', '*\\/')} */\n` : '';
}

function printObject(
  { properties = {}, required = [], additionalProperties }: Schema,
  indent: string,
): string {
  const inner = `${indent}  `;
  const fields = Object.entries(properties).map(([name, field]) => {
    const key = /^\w+$/.test(name) ? name : JSON.stringify(name);
    return `${printComment(field, inner)}${inner}${key}${required.includes(name) ? '' : '?'}: ${printType(field, inner)};\n`;
  });
  if (additionalProperties) {
    const values = additionalProperties === true ? 'unknown' : printType(additionalProperties, inner);
    fields.push(`${inner}[name: string]: ${values};\n`);
  }
  return `{\n${fields.join('')}${indent}}`;
}

function printType(schema: Schema, indent = ''): string {
  if (schema.$ref) return schema.$ref.slice(schema.$ref.lastIndexOf('/') + 1);
  if ('const' in schema) return JSON.stringify(schema.const);
  if (schema.enum) return schema.enum.map((value) => JSON.stringify(value)).join(' | ');
  if (schema.anyOf) return schema.anyOf.map((option) => printType(option, indent)).join(' | ');
  if (schema.allOf) return schema.allOf.map((part) => printType(part, indent)).join(' & ');
  if (schema.items) return `Array<${printType(schema.items, indent)}>`;
  if (schema.type === 'object') return printObject(schema, indent);
  return schema.type ? (PRIMITIVES[schema.type] ?? schema.type) : 'unknown';
}

/** Declares every named schema in the modules that `src/client/api.ts` lists. */
async function printApiTypes(): Promise<string> {
  const listing = await Bun.file(join(root, 'src/client/api.ts')).text();
  const schemas = new SchemaRegistry();
  for (const [, path = ''] of listing.matchAll(/^export type \* from '(.+)';$/gm)) {
    const module: object = await import(join(root, 'src/client', path));
    for (const value of Object.values(module)) if (KindGuard.IsSchema(value)) schemas.convert(value);
  }
  return Object.entries(schemas.components())
    .map(([name, schema]) => {
      const head = schema.properties ? `interface ${name}` : `type ${name} =`;
      return `${printComment(schema, '')}export ${head} ${printType(schema)}\n`;
    })
    .join('\n');
}

/** Turns a component into a module that declares it, from its imported types and its `Props`. */
function printComponentType(path: string, source: string): string {
  const props = /^ {2}interface Props\b.*?^ {2}\}/ms.exec(source);
  if (!props) throw new Error(`${path} is public, so it must declare "interface Props".`);
  return [
    ...(source.match(/import type [^;]+;/g) ?? []),
    props[0],
    "declare const component: import('svelte').Component<Props>;",
    'export default component;',
  ].join('\n');
}

/** Replaces each public Svelte component in the staged sources with its type, which TypeScript can read. */
async function stageComponentTypes(folder: string): Promise<void> {
  const index = await Bun.file(join(folder, 'index.ts')).text();
  for (const [path] of index.matchAll(/\.\/[^']+\.svelte/g)) {
    const source = await Bun.file(join(folder, path)).text();
    await Bun.write(join(folder, `${path}.ts`), printComponentType(path, source));
  }
  await Bun.write(join(folder, 'index.ts'), index.replaceAll(".svelte'", ".svelte.ts'"));
}

export async function buildClientTypes(): Promise<void> {
  // Inside the project, so that the client's dependencies are found.
  const stage = await mkdtemp(join(root, 'dist/types-'));
  try {
    for (const folder of ['client', 'react', 'next', 'shared']) {
      const source = join(root, 'src', folder);
      if (existsSync(source)) await cp(source, join(stage, folder), { recursive: true });
    }
    await Bun.write(join(stage, 'client/api.ts'), await printApiTypes());
    await stageComponentTypes(join(stage, 'shared/ui'));
    const config = {
      extends: join(root, 'tsconfig.client.json'),
      compilerOptions: { rootDir: '.', outDir: '..' },
      include: ['*/index.ts', 'shared/ui/index.ts'],
      exclude: [],
    };
    await Bun.write(join(stage, 'tsconfig.json'), JSON.stringify(config));
    const tsc = Bun.resolveSync('typescript/lib/tsc.js', root);
    const { success } = Bun.spawnSync([process.execPath, tsc, '-p', stage], { stdio: ['ignore', 2, 2] });
    if (!success) throw new Error("The client's type declarations could not be written.");
  } finally {
    await rm(stage, { recursive: true });
  }
}
