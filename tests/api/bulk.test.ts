import { afterAll, beforeAll, expect, test } from 'bun:test';
import { json, problem } from '../support/client.ts';
import { seedDocuments, seedFiles } from '../support/seed.ts';
import { startService } from '../support/service.ts';
import { newInstallation, onStacks } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

const range = (count, make) => Array.from({ length: count }, (_, n) => make(n));
/** More folders than one batch takes, however fast the machine is. */
const tree = (top) => range(60, (n) => `${top}/${n % 30}/${n}.txt`);

onStacks('work in batches', (stack) => {
  let service;
  /** Runs before each transaction, to let a test come between two batches. */
  let beforeTransaction;

  beforeAll(async () => {
    const database = (real) => ({
      ...real,
      async transact(...args) {
        await beforeTransaction?.();
        return real.transact(...args);
      },
    });
    service = await startService(await newInstallation(stack), { database });
  });
  afterAll(() => service[Symbol.asyncDispose]());

  function afterFirstBatch(work) {
    let count = 0;
    beforeTransaction = async () => {
      if (++count < 2) return;
      beforeTransaction = undefined;
      await work();
    };
  }

  /** Lets one transaction commit. All later ones fail, until the returned function is called. */
  function failAfterFirstBatch() {
    let count = 0;
    beforeTransaction = () => {
      if (++count > 1) throw new Error('The process died');
    };
    return () => {
      beforeTransaction = undefined;
    };
  }

  async function personWith(files, options) {
    const person = await service.person(options);
    const template = await person.upload('template', 'x');
    const ids = await seedFiles(service.db, template, files);
    await person.purge(template);
    const own = (table) =>
      service.db.selectFrom(table).selectAll().where('ownerId', '=', person.actor.userId);
    return {
      ...person,
      ids,
      move: (path, to) => person.send('POST', '/api/folders/move', { path, to }),
      restore: (path) => person.send('POST', '/api/folders/restore', { path }),
      rows: () => own('assets').execute(),
      folders: async () => (await own('folders').execute()).map(({ path }) => path).sort(),
      /** Also asserts that every folder's totals are true. */
      async paths() {
        const live = await own('assets').where('trashedAt', 'is', null).execute();
        const folders = await own('folders').execute();
        for (const { path, files, bytes } of folders) {
          const below = live.filter(({ folder }) => folder.startsWith(path)).length;
          expect([path, files, bytes]).toEqual([path, below, below]);
        }
        const known = ['', ...folders.map(({ path }) => path)];
        expect(live.filter(({ folder }) => !known.includes(folder))).toEqual([]);
        return live.map(({ folder, name }) => folder + name).sort();
      },
    };
  }

  const unfinished = () => service.db.selectFrom('folderChanges').selectAll().execute();

  test('moves, trashes and restores a large folder, with one event for each change to the folder', async () => {
    const files = [...tree('a'), ...range(260, (n) => `a/${n}.txt`)];
    const me = await personWith([...files, { path: 'b/c/old.txt', trashedAt: new Date(1000) }]);
    await me.create('/api/folders', { path: 'a/empty' });
    expect(await json(me.move('a', 'b/c'))).toEqual({ path: 'b/c/', name: 'c', files: 320, size: 320 });
    const moved = files.map((path) => path.replace('a/', 'b/c/')).sort();
    expect(await me.paths()).toEqual(moved);
    expect((await me.folders()).filter((path) => !/\d/.test(path))).toEqual(['b/', 'b/c/', 'b/c/empty/']);
    await me.delete('/api/folders?path=b/c');
    expect([await me.paths(), await me.folders()]).toEqual([[], ['b/']]);
    const { items } = await me.get('/api/audit?limit=2');
    expect(items.map(({ action, target, actor }) => [action, target, actor.id])).toEqual([
      ['folder.trashed', 'b/c/', me.actor.userId],
      ['folder.moved', 'b/c/', me.actor.userId],
    ]);
    await json(me.restore('b/c'));
    expect([await me.paths(), await unfinished()]).toEqual([moved, []]);
  });

  test('refuses a large folder before it changes any file', async () => {
    const files = [...range(260, (n) => `a/${n}.txt`), 'a/z.txt', 'b/z.txt'];
    const me = await personWith(files);
    const last = me.ids[260];
    await problem(me.move('a', 'b'), 409, 'path_taken');
    const { id } = await me.create('/api/packages', { name: 'Deeds' });
    await seedDocuments(service.db, me.actor, id, [last]);
    await problem(me.send('DELETE', '/api/folders?path=a'), 409, 'asset_in_use');
    await json(me.send('POST', `/api/assets/${last}/lock`));
    await problem(me.move('a', 'c'), 423, 'asset_locked');
    await problem(me.send('DELETE', '/api/folders?path=a'), 423, 'asset_locked');
    expect(await me.paths()).toEqual(files.toSorted());
  });

  test('moves a folder up over an inner folder of its own name, and onto itself', async () => {
    const files = [...tree('a/b/b'), 'a/b/x', 'a/b/b/x', 'a/b/b/b/x'];
    const me = await personWith(files);
    await json(me.move('a/b', 'a'));
    await json(me.move('a', 'a'));
    expect(await me.paths()).toEqual(files.map((path) => path.replace('a/b/', 'a/')).sort());
    expect((await me.folders()).filter((path) => !/\/\d+\/$/.test(path))).toEqual(['a/', 'a/b/', 'a/b/b/']);
  });

  test('serves other requests during a move, and numbers a file whose new path they took', async () => {
    const me = await personWith([...tree('a'), 'a/last.txt']);
    afterFirstBatch(async () => {
      expect((await me.paths()).filter((path) => path.startsWith('b/'))).not.toEqual([]);
      await me.upload('last.txt', 'y', { path: 'b/' });
    });
    await json(me.move('a', 'b'));
    expect(await me.paths()).toEqual([...tree('b'), 'b/last (1).txt', 'b/last.txt'].sort());
  });

  test('makes a second change to the same folders wait for the first', async () => {
    const me = await personWith(tree('a'));
    let back;
    afterFirstBatch(() => {
      back = me.move('b', 'a');
    });
    await json(me.move('a', 'b'));
    await json(back);
    expect(await me.paths()).toEqual(tree('a').sort());
  });

  test('keeps a file that was locked while its folder was being deleted', async () => {
    const me = await personWith(['a/last.txt', ...tree('a')]);
    afterFirstBatch(() => json(me.send('POST', `/api/assets/${me.ids[0]}/lock`)));
    await me.delete('/api/folders?path=a');
    expect([await me.paths(), await me.folders()]).toEqual([['a/last.txt'], ['a/']]);
  });

  test('finishes a move that was cut off, by its job', async () => {
    const me = await personWith(tree('a'));
    const recover = failAfterFirstBatch();
    expect([(await me.move('a', 'b')).status, (await unfinished()).length]).toEqual([500, 1]);
    recover();
    await eventually(async () => expect(await unfinished()).toEqual([]));
    expect(await me.paths()).toEqual(tree('b').sort());
  });

  test('finishes a deletion and a restoration that were cut off, by the sweep', async () => {
    const me = await personWith(tree('a'));
    for (const [request, expected] of [
      [() => me.send('DELETE', '/api/folders?path=a'), []],
      [() => me.restore('a'), tree('a').sort()],
    ]) {
      const recover = failAfterFirstBatch();
      expect([(await request()).status, (await unfinished()).length]).toEqual([500, 1]);
      recover();
      await service.app.maintenance.sweep(900);
      expect(await me.paths()).toEqual(expected);
    }
  });

  test("lets go of all of a deleted package's files, also when it is cut off", async () => {
    const me = await personWith(range(80, (n) => ({ path: `${n}.txt`, isForRecord: true })));
    const deleteWith = async (assetIds) => {
      const { id } = await me.create('/api/packages', { name: 'Deeds' });
      await seedDocuments(service.db, me.actor, id, assetIds);
      return () => me.send('DELETE', `/api/packages/${id}`);
    };
    const [first, second] = [await deleteWith(me.ids.slice(0, 40)), await deleteWith(me.ids.slice(40))];
    await json(first(), 204);
    expect(await me.rows()).toHaveLength(40);
    const recover = failAfterFirstBatch();
    expect((await second()).status).toBe(500);
    recover();
    await eventually(async () => expect(await me.rows()).toEqual([]));
  });

  test("finds a member's few files in a large trash, and empties only those", async () => {
    const trashedAt = new Date();
    const admin = await personWith(range(1100, (n) => ({ path: `a/${n}`, trashedAt })));
    const member = await personWith(
      range(60, (n) => ({ path: `${n < 2 ? 'a' : 'b'}/${n}`, trashedAt })),
      { role: 'member', organisation: admin.organisation },
    );
    expect(await json(member.restore('a'))).toMatchObject({ files: 2 });
    await member.delete('/api/trash');
    expect([(await member.rows()).length, (await admin.rows()).length]).toEqual([2, 1100]);
  });

  test('sorts, filters and adds up more files than one query reads', async () => {
    const files = range(2100, (n) => ({
      path: `f${n % 3}/photo ${String((n * 11) % 2100).padStart(4, '0')}`,
      size: (n * 13) % 2100,
      mimeType: n % 1000 === 50 ? 'audio/mpeg' : 'text/plain',
    }));
    const me = await personWith(files);
    const byId = new Map(me.ids.map((id, n) => [id, files[n]]));
    const twoPages = async (query) => {
      const first = await me.get(`/api/assets?${query}`);
      const second = await me.get(`/api/assets?${query}&cursor=${first.nextCursor}`);
      return [...first.items, ...second.items].map(({ id }) => byId.get(id));
    };
    const name = ({ path }) => path.slice(3);
    for (const scope of ['q=photo', 'recursive=true', `owner=${me.actor.userId}`]) {
      expect(await twoPages(`${scope}&sort=name&limit=100`)).toEqual(
        files.toSorted((a, b) => name(a).localeCompare(name(b))).slice(0, 200),
      );
      expect(await twoPages(`${scope}&sort=-size&limit=100`)).toEqual(
        files.toSorted((a, b) => b.size - a.size).slice(0, 200),
      );
      expect(await twoPages(`${scope}&type=audio&limit=2`)).toEqual([2050, 1050, 50].map((n) => files[n]));
    }
    expect((await me.get('/api/status')).usage.at(-1)).toMatchObject({
      files: 2100,
      fileBytes: (2099 * 2100) / 2,
      distinctBytes: 1,
      storedBytes: 1,
    });
  });
});
