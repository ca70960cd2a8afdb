// Writes the client's types as JSON Schema, for the API reference: `npm run shapes`.
import { join } from 'node:path';
import { createGenerator } from 'ts-json-schema-generator';

const root = join(import.meta.dir, '..');
export const SHAPES_FILE = join(root, 'src/features/reference/shapes.json');

export function generateShapes(): object {
  const { definitions = {} } = createGenerator({
    path: join(root, 'src/client/{types,library,records,admin,status}.ts'),
    tsconfig: join(root, 'tsconfig.client.json'),
    additionalProperties: true,
    skipTypeCheck: true,
  }).createSchema('*');
  return JSON.parse(JSON.stringify(definitions).replaceAll('#/definitions/', '#/components/schemas/'));
}

if (import.meta.main) {
  const lines = Object.entries(generateShapes()).map(
    ([name, shape]) => `"${name}": ${JSON.stringify(shape)}`,
  );
  await Bun.write(SHAPES_FILE, `{\n${lines.join(',\n')}\n}\n`);
}
