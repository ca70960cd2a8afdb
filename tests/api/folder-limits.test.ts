import { expect, test } from 'bun:test';
import { join } from 'node:path';
import { Import } from '../../src/features/exchange/import.ts';
import { json, problem } from '../support/client.ts';
import { seedFiles, seedFolders } from '../support/seed.ts';
import { useService } from '../support/service.ts';
import { onStacks, scratchFolder } from '../support/stacks.ts';

const nested = (depth, name = 'd') => `${name}/`.repeat(depth);

onStacks('folder limits', (stack) => {
  const service = useService(stack);

  /** Every request that can make the folder. */
  const requestsFor = (me, asset, path) => [
    () => me.send('POST', '/api/folders', { path }),
    () => me.tryUpload('a.txt', 'a', { path }),
    () => me.send('POST', '/api/uploads/presign', { filename: 'a.txt', size: 1, path }),
    () => me.send('POST', `/api/assets/${asset.id}/copy`, { path }),
    () => me.send('POST', `/api/assets/${asset.id}/move`, { path }),
    () => me.send('PATCH', `/api/assets/${asset.id}`, { path }),
    () => me.send('POST', '/api/folders/move', { path: 'top', to: path }),
  ];

  test('refuses a new folder more than 64 levels deep, however it is made', async () => {
    const me = await service.person();
    const asset = await me.upload('a.txt', 'a', { path: 'top/inner/' });
    await me.create('/api/folders', { path: nested(64) });
    for (const request of requestsFor(me, asset, nested(65)))
      await problem(request(), 422, 'folder_too_deep');
    await problem(
      me.send('POST', '/api/folders/move', { path: 'top', to: nested(64) }),
      422,
      'folder_too_deep',
    );

    const source = scratchFolder();
    await Bun.write(join(source, nested(65), 'a.txt'), 'a');
    const reasons = [];
    await new Import(service.app, me.actor, {}, { skipped: (_, reason) => reasons.push(reason) }).run(source);
    expect(reasons).toEqual(['Folders can be nested 64 levels deep, and this would make 65.']);
  });

  test('keeps a deeper folder from before the limit usable', async () => {
    const me = await service.person();
    await seedFiles(service.db, await me.upload('a.txt', 'a'), [`${nested(70)}old.txt`]);
    await me.upload('new.txt', 'b', { path: nested(70) });
    await json(me.send('POST', '/api/folders/move', { path: 'd', to: 'e' }));
    await me.delete('/api/folders?path=e');
    await json(me.send('POST', '/api/folders/restore', { path: 'e' }));
    expect((await me.get(`/api/assets?path=e/${nested(69)}`)).items).toHaveLength(2);
  });

  test('gives an account 10,000 folders and one for each file, and never stops an ordinary upload', async () => {
    const me = await service.person();
    const asset = await me.upload('a.txt', 'a', { path: 'top/' });
    const row = await service.db
      .selectFrom('assets')
      .selectAll()
      .where('id', '=', asset.id)
      .executeTakeFirst();
    await seedFolders(
      service.db,
      row,
      Array.from({ length: 9999 }, (_, n) => ({ path: `${n}/` })),
    );
    await me.create('/api/folders', { path: 'last' });
    await problem(me.send('POST', '/api/folders', { path: 'more' }), 409, 'too_many_folders');
    for (const request of requestsFor(me, asset, nested(5)))
      await problem(request(), 409, 'too_many_folders');

    await me.create('/api/folders', { path: 'last' });
    await json(me.send('POST', '/api/folders/move', { path: 'top', to: 'last/renamed' }));
    await me.upload('b.txt', 'b', { path: nested(4) });
    await me.delete('/api/folders?path=d');
    await me.create('/api/folders', { path: 'more' });
    const colleague = await service.person({ organisation: me.organisation });
    await colleague.create('/api/folders', { path: nested(5) });
  });
});
