import { expect, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { download, formOf, json, problem, statusOf } from '../support/client.ts';
import { sha256 } from '../support/direct.ts';
import { photo } from '../support/images.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';

onStacks('uploading', (stack) => {
  const service = useService(stack);
  const raw = (query, body, headers) => service.admin.send('POST', `/api/uploads?${query}`, body, headers);
  const byHand = (disposition) =>
    json(
      raw(
        '',
        Buffer.from(
          `--b\r\nContent-Disposition: form-data; name="file"; ${disposition}\r\n\r\nx\r\n--b--\r\n`,
          'latin1',
        ),
        {
          'content-type': 'multipart/form-data; boundary=b',
        },
      ),
      201,
    );

  test('a form gives a private asset whose URL returns the same bytes', async () => {
    const bytes = Buffer.concat([Buffer.from([0, 1, 2, 3, 4, 5, 6, 7]), randomBytes(20_000_000)]);
    const asset = await service.admin.upload('data.bin', bytes);
    expect(asset).toMatchObject({
      bucket: 'default',
      path: 'data.bin',
      originalName: 'data.bin',
      isPublic: false,
      mimeType: 'application/octet-stream',
      size: bytes.length,
      original: { size: bytes.length, sha256: sha256(bytes) },
      warnings: [],
    });
    expect(asset.id).toMatch(/^\w{8}-\w{4}-7/);
    expect(sha256(await download(asset.url))).toBe(sha256(bytes));
    expect(await service.admin.get(`/api/assets/${asset.id}`)).toMatchObject({
      id: asset.id,
      createdAt: asset.createdAt,
    });
  });

  test.each(['application/json', 'application/x-www-form-urlencoded', 'application/vnd.ms-excel'])(
    'a raw body labelled %s is kept as it is',
    async (label) => {
      const asset = await json(
        raw('filename=a.csv&path=raw/&isPublic=true', '{a=b,c\n', { 'content-type': label }),
        201,
      );
      expect(asset).toMatchObject({
        mimeType: 'text/csv',
        isPublic: true,
        path: expect.stringMatching(/^raw\/a/),
      });
      expect(String(await download(asset.url))).toBe('{a=b,c\n');
    },
  );

  test('an empty file is a file', async () => {
    for (const asset of [
      await service.admin.upload('empty.txt', ''),
      await json(raw('filename=empty'), 201),
    ]) {
      expect(asset.size).toBe(0);
      expect(await download(asset.url)).toHaveLength(0);
    }
  });

  test('options count before and after the file, and one that looks like JSON stays text', async () => {
    const form = new FormData();
    form.set('isPublic', 'true');
    form.set('file', new File(['x'], 'a.txt'));
    form.set('path', '[2024]/{x}/');
    expect(await json(raw('', form), 201)).toMatchObject({ isPublic: true, path: '[2024]/{x}/a.txt' });
  });

  test.each([
    ['Cafe\u0301 ’24.txt', 'Café ’24.txt'],
    ['写真 📷 100% #1 a+b.TXT', '写真 📷 100% #1 a+b.TXT'],
    ['say "hi"; ok.txt', 'say "hi"; ok.txt'],
    ['50%25.txt', '50%25.txt'],
    ['C:\\Users\\me\\report.txt', 'report.txt'],
    ['../../etc/passwd', 'passwd'],
    ['line\r\nbreak\u202e.txt', 'linebreak.txt'],
    ['..', 'file'],
    [`${'é'.repeat(300)}.txt`, `${'é'.repeat(251)}.txt`],
  ])('the name %j is kept as %j', async (sent, kept) => {
    expect((await service.admin.upload(sent, 'x')).originalName).toBe(kept);
    expect((await json(raw(`filename=${encodeURIComponent(sent)}`, 'x'), 201)).originalName).toBe(kept);
  });

  test('a name in a Windows code page, or in filename*, is read', async () => {
    expect((await byHand('filename="caf\xe9.txt"')).originalName).toBe('café.txt');
    expect((await byHand(`filename="x"; filename*=UTF-8''%E2%82%AC.txt`)).originalName).toBe('€.txt');
    expect((await json(raw('filename=caf%E9%80%20100%.txt', 'x'), 201)).originalName).toBe('café€ 100%.txt');
  });

  test('no key in the store holds a name', async () => {
    await service.admin.upload('revealing.txt', 'some text');
    for (const key of await service.settled()) expect(key).toMatch(/^[0-9a-f]{3}\/[0-9a-f]{29}$/);
  });

  test.each(['a.exe', 'a.BAT', 'a.Cmd', 'a.jpg.sh', 'a.ps1.', 'a.DLL ', '.sh'])(
    '%j is refused',
    async (name) => {
      await problem(service.admin.tryUpload(name, 'x'), 415, 'extension_blocked');
      await problem(service.admin.tryUpload('fine.txt', 'x', { path: name }), 415, 'extension_blocked');
    },
  );

  test('a wrong option is refused by its name', async () => {
    const tryWith = (fields) => service.admin.tryUpload('a.txt', 'x', fields);
    expect((await problem(tryWith({ isPublic: 'maybe' }), 422, 'invalid_field')).field).toBe('isPublic');
    await problem(tryWith({ path: 'a/../b' }), 422, 'invalid_path');
    await problem(tryWith({ path: 'abc/'.repeat(300) }), 422, 'invalid_path');
    await problem(tryWith({ bucket: 'no\0such' }), 404, 'bucket_not_found');
  });

  test('racing uploads to one path each get a name of their own', async () => {
    const assets = await Promise.all(
      Array.from({ length: 12 }, (_, n) => service.admin.upload('a.txt', `${n}`, { path: 'race/' })),
    );
    const expected = ['race/a.txt', ...Array.from({ length: 11 }, (_, n) => `race/a (${n + 1}).txt`)];
    expect(assets.map((asset) => asset.path).sort()).toEqual(expected.sort());
    for (const [n, asset] of assets.entries()) expect(String(await download(asset.url))).toBe(`${n}`);
  });

  test('overwriting keeps the id, changes the URLs and keeps the old bytes as a version', async () => {
    const first = await service.admin.upload('a.jpg', await photo(), { path: 'logo.jpg', isPublic: true });
    const second = await service.admin.upload('b.jpg', await photo(400, 100), {
      path: 'logo.jpg',
      overwrite: true,
    });
    expect(second).toMatchObject({
      id: first.id,
      path: 'logo.jpg',
      isPublic: true,
      variants: { xs: { width: 160, height: 40 } },
    });
    expect(await statusOf(first.variants.xs.url)).toBe(404);
    expect((await service.admin.get(`/api/assets/${first.id}/versions`)).items).toMatchObject([
      { sha256: first.original.sha256 },
    ]);
  });

  test("a member cannot overwrite another's file", async () => {
    const mine = await service.admin.upload('taken.txt', 'mine');
    const member = await service.person({ role: 'member', organisation: service.admin.organisation });
    await problem(member.tryUpload('taken.txt', 'theirs', { overwrite: true }), 409, 'path_taken');
    expect(String(await download(mine.url))).toBe('mine');
  });

  test('a repeated Idempotency-Key gives the first asset, also in a race, and never swallows another file', async () => {
    const send = (content) => raw('', formOf('once.txt', content), { 'idempotency-key': 'k1' });
    const assets = await Promise.all([1, 2, 3, 4].map(() => json(send('same'), 201)));
    assets.push(await json(send('same'), 201));
    expect(new Set(assets.map((asset) => asset.id)).size).toBe(1);
    expect((await service.admin.assets()).filter((asset) => asset.originalName === 'once.txt')).toHaveLength(
      1,
    );
    await problem(send('different'), 422, 'idempotency_key_reused');
    await service.settled();
  });
});
