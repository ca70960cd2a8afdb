import { beforeAll, describe, expect, test } from 'bun:test';
import { join } from 'node:path';
import { scratchFolder } from '../support/stacks.ts';

test.each([
  ['_core imports no feature', { '_core/a.ts': '../one/index.ts' }],
  ['only through its index.ts', { 'one/pages/A.svelte': '../../two/service.ts' }],
  ['the server imports nothing from the client', { 'one/service.ts': '../../client/api.ts' }],
  ['only route and request files know HTTP', { 'one/service.ts': '../_core/http/index.ts' }],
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

describe('the rules for every file', () => {
  const SQL = 'SQL belongs in a repository';
  const HTTP = 'only route and request files know HTTP';
  const CORE = 'a service names the parts of Core that it needs';
  const ASSETS = 'only the assets feature writes the assets and versions tables';
  const query = "db.selectFrom('users')";
  const http = "import { routes } from '../_core/http/index.ts';";
  // Each case is a file, its code, and the rule that it breaks, or null.
  const CASES = [
    ['one/trash.ts', query, SQL],
    ['one/raw.ts', 'sql<boolean>`a = 1`', SQL],
    ['one/built.ts', 'await records(db).executeTakeFirst();', SQL],
    ['_core/jobs/table.ts', query, SQL],
    ['one/notrepository.ts', query, SQL],
    ['one/commented.ts', `// ${query}`, null],
    ['one/repository.ts', query, null],
    ['one/usage-repository.ts', query, null],
    ['one/repositories/users.ts', query, null],
    ['_core/database/locks.ts', query, null],
    ['library/repository.ts', "db.updateTable('assets')", ASSETS],
    ['two/repository.ts', "db.deleteFrom('assetVersions')", ASSETS],
    ['three/repository.ts', 'sql`update assets set size = 0`', ASSETS],
    ['four/repository.ts', "db.selectFrom('assets')", null],
    ['assets/repository.ts', "db.updateTable('assets')", null],
    ['one/folders.ts', http, HTTP],
    ['one/framework.ts', "import { t } from 'elysia';", HTTP],
    ['one/keys.ts', "import { keyRoutes } from './api.ts';", HTTP],
    ['s3/service.ts', http, HTTP],
    ['_core/blobs/batch.ts', "import { routes } from '../http/index.ts';", HTTP],
    ['one/api.ts', http, null],
    ['one/page-routes.ts', http, null],
    ['one/request.ts', http, null],
    ['one/index.ts', "export { keyRoutes } from './api.ts';", null],
    ['one/whole.ts', 'constructor(private readonly core: Core) {}', CORE],
    ['one/alias.ts', 'type Deps = Core;', CORE],
    ['one/omitted.ts', "function run(core: Omit<Core, 'log'>) {}", CORE],
    ['one/parts.ts', "function run(core: Pick<\n  Core, 'log'>, ledger: Core['ledger']) {}", null],
  ];
  let findings;

  beforeAll(async () => {
    const folder = scratchFolder();
    for (const [file, code] of CASES) await Bun.write(join(folder, 'features', file), code);
    findings = String(Bun.spawnSync([process.execPath, 'scripts/boundaries.ts', folder]).stdout).split('\n');
  });

  test.each(CASES)('judge %s', (file, _, rule) => {
    const broken = findings.filter((line) => line.startsWith(`features/${file}`));
    expect(broken.map((line) => line.split(': ').at(-1))).toEqual(rule ? [rule] : []);
  });
});
