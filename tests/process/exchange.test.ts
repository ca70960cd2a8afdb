import { expect, test } from 'bun:test';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { download, json } from '../support/client.ts';
import { keyOf, tamper } from '../support/damage.ts';
import { sha256 } from '../support/direct.ts';
import { cli } from '../support/process.ts';
import { startService } from '../support/service.ts';
import { newInstallation, onStacks, scratchFolder } from '../support/stacks.ts';

async function treeOf(files) {
  const folder = scratchFolder();
  for (const [path, content] of Object.entries(files)) await Bun.write(join(folder, path), content);
  return folder;
}

async function contentsOf(person) {
  return Object.fromEntries(
    await Promise.all(
      (await person.assets()).map(async ({ path, original }) => [path, String(await download(original.url))]),
    ),
  );
}

onStacks('import and export', (stack) => {
  test('import brings in a tree with awkward names, names what it skipped, and can be run again', async () => {
    const folder = await treeOf({
      'a/b/deep.txt': 'deep',
      'caf\u00e9.txt': 'composed',
      'cafe\u0301.txt': 'decomposed',
      'back\\slash': 'b',
      empty: '',
      'setup.exe': 'x',
      '.DS_Store': 'x',
    });
    writeFileSync(
      Buffer.concat([Buffer.from(`${folder}/`), Buffer.from('gr\xfc\xdfe.txt', 'latin1')]),
      'legacy',
    );
    symlinkSync(folder, join(folder, 'loop'));
    mkdirSync(join(folder, 'nothing'));
    await using service = await startService(
      await newInstallation(stack, { LOCAL_STORAGE_PATH: join(folder, 'storage') }),
    );
    const run = (...flags) => cli(service.env, ['import', folder, '--path', 'old', ...flags]);
    expect(await run()).toMatchObject({ code: 1, err: expect.stringContaining('There is no admin') });
    const admin = await service.person();

    const first = await run();
    expect([first.code, first.out]).toEqual([1, 'Imported: 6 (29 bytes). Skipped: 4.\n']);
    expect(first.err.match(/^Skipped "[^"]+"/gm).sort()).toEqual(
      ['.DS_Store', 'loop', 'setup.exe', 'storage/'].map((name) => `Skipped "old/${name}"`),
    );
    const expected = {
      'old/a/b/deep.txt': 'deep',
      'old/café.txt': 'decomposed',
      'old/café (1).txt': 'composed',
      'old/back_slash': 'b',
      'old/empty': '',
      'old/grüße.txt': 'legacy',
    };
    expect(await contentsOf(admin)).toEqual(expected);
    expect((await admin.get('/api/folders?path=old')).items.map(({ name }) => name)).toEqual([
      'a',
      'nothing',
    ]);

    await Bun.write(join(folder, 'a/b/deep.txt'), 'DEEP');
    expect(await run()).toMatchObject({
      out: 'Imported: 0 (0 bytes). Already there: 5. Skipped: 5.\n',
      err: expect.stringContaining('--overwrite replaces it'),
    });
    await Bun.file(join(folder, 'setup.exe')).delete();
    expect((await run('--overwrite')).code).toBe(0);
    expect(await contentsOf(admin)).toEqual({ ...expected, 'old/a/b/deep.txt': 'DEEP' });
    expect((await cli(service.env, ['import', join(folder, 'absent')])).err).toContain('is not a folder');
  });

  test('export writes every file under its own name, with a manifest', async () => {
    await using service = await startService(await newInstallation(stack));
    const admin = await service.person({ organisation: '../Acme' });
    const paths = ['a: "b"?.txt', 'x', 'x/y.txt', 'manifest.json', `${'長'.repeat(200)}.txt`];
    const assets = [];
    for (const path of paths) assets.push(await admin.upload('f', `content of ${path}`, { path }));
    await admin.patch(`/api/assets/${assets[0].id}`, { tags: ['kept'] });
    await json(admin.send('PUT', '/api/attachments/order/7/order_delivery', { assetIds: [assets[0].id] }));
    await tamper(service, await keyOf(service, await admin.upload('damaged.txt', 'abc')), 'abd');

    const folder = join(scratchFolder(), 'new');
    expect(await cli(service.env, ['export', folder])).toMatchObject({
      code: 1,
      out: expect.stringContaining('Exported: 5 '),
      err: expect.stringContaining('damaged.txt'),
    });
    const { files } = await Bun.file(join(folder, 'manifest.json')).json();
    const entryOf = (path) => files.find((entry) => entry.path === path);
    for (const path of paths) {
      const { file, sha256: hash } = entryOf(path);
      expect([await Bun.file(join(folder, file)).text(), hash]).toEqual([
        `content of ${path}`,
        sha256(`content of ${path}`),
      ]);
    }
    expect(entryOf(paths[0])).toMatchObject({
      file: `.._Acme/default/${paths[0]}`,
      owner: admin.email,
      tags: ['kept'],
      uses: [{ name: 'order/7/order_delivery' }],
    });
    expect(entryOf('damaged.txt').file).toBeNull();
    expect([...new Bun.Glob('**').scanSync({ cwd: folder, dot: true })]).toHaveLength(6);
    expect((await cli(service.env, ['export', folder])).err).toContain('is not empty');
  });
});
