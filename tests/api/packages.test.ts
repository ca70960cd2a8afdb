import { expect, test } from 'bun:test';
import { download, formOf, json, problem } from '../support/client.ts';
import { sha256 } from '../support/direct.ts';
import { photo } from '../support/images.ts';
import { lacks } from '../support/needs.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';
import { unzip } from '../support/unzip.ts';

onStacks('a package', (stack) => {
  const service = useService(stack);
  async function newPackage(person, requirements) {
    const pack = await person.create('/api/packages', { name: 'Work order 7/B', requirements });
    const path = `/api/packages/${pack.id}`;
    const add = (name, bytes, at) =>
      person.create(
        `${path}/documents`,
        formOf(name, bytes, at === undefined ? {} : { requirementId: pack.requirements[at].id }),
      );
    const missing = async () =>
      (await person.get(path)).requirements
        .filter((requirement) => requirement.missing)
        .map(({ name }) => name);
    return { ...pack, path, add, missing };
  }

  test('says what is missing as documents are assigned and removed', async () => {
    const person = await service.person();
    const pack = await newPackage(person, ['Quote', { name: 'Permit' }]);
    const loose = await pack.add('permit.txt', 'permit');
    await pack.add('quote.txt', 'quote', 0);
    expect(await pack.missing()).toEqual(['Permit']);
    await person.patch(`${pack.path}/documents/${loose.id}`, { requirementId: pack.requirements[1].id });
    expect((await person.get('/api/packages')).items).toMatchObject([{ complete: true }]);
    const added = await person.create(`${pack.path}/requirements`, { name: 'Photo' });
    await person.patch(`${pack.path}/requirements/${added.id}`, { name: 'Photos' });
    await person.delete(`${pack.path}/requirements/${pack.requirements[0].id}`);
    await person.delete(`${pack.path}/documents/${loose.id}`);
    expect(await pack.missing()).toEqual(['Permit', 'Photos']);
    expect((await person.get(pack.path)).documents).toMatchObject([
      { requirementId: null, asset: { name: 'quote.txt' } },
    ]);
    await problem(
      person.send('POST', `${pack.path}/documents`, formOf('a.txt', 'x', { requirementId: 'none' })),
      404,
      'requirement_not_found',
    );
    expect(await person.assets()).toHaveLength(1);
  });

  test("shares a file with other packages until the last lets go, and is its owner's", async () => {
    const person = await service.person();
    const [first, second] = [await newPackage(person, []), await newPackage(person, [])];
    const { assetId } = await first.add('licence.txt', 'licence');
    await Promise.all([1, 2, 3].map(() => person.create(`${second.path}/documents`, { assetId })));
    expect((await person.get(second.path)).documents).toHaveLength(1);
    expect(
      (await problem(person.send('DELETE', `/api/assets/${assetId}`), 409, 'asset_in_use')).usedBy,
    ).toHaveLength(2);
    const member = await service.person({ role: 'member', organisation: person.organisation });
    for (const call of [
      ['GET', first.path],
      ['DELETE', first.path],
      ['POST', `${first.path}/archives`],
    ])
      await problem(member.send(...call), 404, 'package_not_found');
    await Promise.all([person.delete(first.path), person.delete(second.path)]);
    expect(await person.assets()).toEqual([]);
  });

  test.skipIf(lacks('unzip'))(
    'is archived as a ZIP of originals that unzip reads, and that nothing later changes',
    async () => {
      const person = await service.person();
      const pack = await newPackage(person, ['Fotos vor/nach', '..', 'unassigned', 'Permit']);
      const picture = await photo();
      await pack.add('写真 ’é.jpg', picture, 0);
      const one = await pack.add('scan.txt', 'one', 1);
      await pack.add('scan.txt', 'two', 1);
      await pack.add('SCAN.txt', 'three', 1);
      await pack.add(`${'é'.repeat(200)}.txt`, 'long', 2);
      await pack.add('aux.txt', '');
      const archiveOnce = () =>
        json(person.send('POST', `${pack.path}/archives`, undefined, { 'idempotency-key': 'a' }), 201);
      const archive = await archiveOnce();
      expect(archive).toMatchObject({ mimeType: 'application/zip', isReadOnly: true, isPublic: false });

      await person.delete(`${pack.path}/documents/${one.id}`);
      expect((await archiveOnce()).id).toBe(archive.id);
      expect((await person.get(pack.path)).archives).toMatchObject([{ id: archive.id }]);
      await problem(
        person.tryUpload('x', 'x', { path: archive.path, overwrite: true }),
        423,
        'asset_read_only',
      );
      await person.delete(pack.path);
      await service.settled();

      const files = await unzip(await download(archive.url));
      const manifest = JSON.parse(Buffer.from(files.get('manifest.json')));
      files.delete('manifest.json');
      const expected = {
        'Fotos vor_nach/写真 ’é.jpg': sha256(picture),
        '_/scan.txt': sha256('one'),
        '_/scan (2).txt': sha256('two'),
        '_/SCAN (3).txt': sha256('three'),
        [`unassigned/${'é'.repeat(118)}.txt`]: sha256('long'),
        'Unassigned (2)/_aux.txt': sha256(''),
      };
      expect(Object.fromEntries([...files].map(([path, bytes]) => [path, sha256(bytes)]))).toEqual(expected);
      expect(Object.fromEntries(manifest.files.map((file) => [file.path, file.sha256]))).toEqual(expected);
      expect(manifest.missing).toEqual(['Permit']);
    },
  );
});
