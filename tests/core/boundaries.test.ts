import { expect, test } from 'bun:test';
import { join } from 'node:path';
import { scratchFolder } from '../support/stacks.ts';

test.each([
  ['_core imports no feature', { '_core/a.ts': '../one/index.ts' }],
  ['only through its index.ts', { 'one/pages/A.svelte': '../../two/service.ts' }],
  ['the server imports nothing from the client', { 'one/service.ts': '../../client/api.ts' }],
  ['only api.ts knows HTTP', { 'one/service.ts': '../_core/http/index.ts' }],
  ['through the service', { 'one/api.ts': './repository.ts' }],
  ['cycle: features/one/', { 'one/a.ts': './b.ts', 'one/b.ts': './a.ts' }],
  ['cycle: ', { 'one/a.ts': '../two/index.ts', 'two/a.ts': '../one/index.ts' }],
])('the import check finds "%s"', async (finding, imports) => {
  const folder = scratchFolder();
  for (const [file, path] of Object.entries(imports))
    await Bun.write(join(folder, 'features', file), `import { x } from '${path}';`);
  const { exitCode, stdout } = Bun.spawnSync([process.execPath, 'scripts/boundaries.ts', folder]);
  expect(String(stdout)).toContain(finding);
  expect(exitCode).toBe(1);
});
