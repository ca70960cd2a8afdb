import { expect, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import sharp from 'sharp';
import { download, json, problem } from '../support/client.ts';
import { keyOf, storedBytes, tamper } from '../support/damage.ts';
import { complete, stage } from '../support/direct.ts';
import { CLEAN, check, cli } from '../support/process.ts';
import { keysInStore, startService } from '../support/service.ts';
import { newInstallation, onStacks, SQLITE_LOCAL, scratchFolder } from '../support/stacks.ts';

const [FIRST, SECOND] = [1, 2].map((fill) => Buffer.alloc(32, fill).toString('base64'));
const SECRET = Buffer.from('confidential words. '.repeat(10_000));
const TELLING = /confidential words|WEBPVP8|IHDR/;
const image = await sharp(randomBytes(600 * 400 * 3), { raw: { width: 600, height: 400, channels: 3 } })
  .png()
  .toBuffer();

async function clearIn(folder) {
  const names = await Array.fromAsync(new Bun.Glob('**').scan(folder));
  const texts = await Promise.all(
    names.map(async (name) => Buffer.from(await Bun.file(join(folder, name)).bytes()).toString('latin1')),
  );
  return names.filter((_, at) => TELLING.test(texts[at]));
}

/** Whatever the store or the storage folder holds in the clear. */
async function inTheClear(service) {
  const keys = await keysInStore(service.env);
  const objects = await Promise.all(keys.map((key) => storedBytes(service, key)));
  return [
    ...keys.filter((_, at) => TELLING.test(objects[at].toString('latin1'))),
    ...(await clearIn(service.env.LOCAL_STORAGE_PATH)),
  ];
}

onStacks('encryption', (stack) => {
  test('leaves nothing in the clear: files, variants, cached transforms, tus parts or backups', async () => {
    await using service = await startService(await newInstallation(stack, { ENCRYPTION_KEY: FIRST }));
    const admin = await service.person();
    const [text, photo] = [await admin.upload('a.txt', SECRET), await admin.upload('a.png', image)];
    const direct = await json(complete(admin, (await stage(admin, SECRET.subarray(1))).key), 201);
    const small = await download(`${photo.url}&w=128`);
    await service.settled();
    const tus = {
      'tus-resumable': '1.0.0',
      'upload-length': '999999',
      'content-type': 'application/offset+octet-stream',
    };
    expect((await admin.send('POST', '/api/uploads/tus', SECRET, tus)).status).toBe(201);
    expect(await inTheClear(service)).toEqual([]);

    expect(await download(direct.url)).toEqual(SECRET.subarray(1));
    expect(await download(photo.original.url)).toEqual(image);
    expect(await download(`${photo.url}&w=128`)).toEqual(small);
    const part = await fetch(text.url, { headers: { range: 'bytes=65530-131080' } });
    expect([part.status, Buffer.from(await part.bytes())]).toEqual([206, SECRET.subarray(65_530, 131_081)]);
    expect(await check(service, '--deep')).toEqual(CLEAN);

    const folder = scratchFolder();
    expect((await cli(service.env, ['backup', folder])).code).toBe(0);
    expect(await clearIn(folder)).toEqual([]);
    const other = await newInstallation(SQLITE_LOCAL);
    expect((await cli(other, ['restore', folder])).err).toContain('ENCRYPTION_KEY must be');
    expect((await cli({ ...other, ENCRYPTION_KEY: FIRST }, ['restore', folder])).code).toBe(0);
    await using restored = await startService({ ...other, ENCRYPTION_KEY: FIRST });
    expect(await download(text.url.replace(service.url, restored.url))).toEqual(SECRET);
  });

  test('notices a file that was cut at the end of a chunk', async () => {
    await using service = await startService(await newInstallation(stack, { ENCRYPTION_KEY: FIRST }));
    const asset = await (await service.person()).upload('a.txt', SECRET);
    const key = await keyOf(service, asset);
    await tamper(service, key, (await storedBytes(service, key)).subarray(0, 65_552));
    await problem(fetch(asset.url), 500, 'object_corrupt');
    expect((await check(service)).corrupt).toMatchObject([{ key }]);
  });

  test('replaces an older copy in the clear when equal content comes, and the rest by a sync', async () => {
    const env = await newInstallation(stack);
    let admin;
    let older;
    {
      await using service = await startService(env);
      admin = await service.person();
      await admin.upload('a.txt', SECRET, { isPublic: true });
      await download(`${(await admin.upload('a.png', image, { isPublic: true })).url}?w=128`);
      older = await admin.upload('b.txt', SECRET.subarray(1));
    }
    await using service = await startService({ ...env, ENCRYPTION_KEY: FIRST });
    await admin.upload('private.txt', SECRET);
    await admin.upload('private.png', image);
    await cli(service.env, ['gc']);
    await service.settled();
    const key = await keyOf(service, older);
    expect((await inTheClear(service)).filter((name) => !name.startsWith('blobs/'))).toEqual([key]);
    expect((await cli(service.env, ['stores', 'sync'])).code).toBe(0);
    await service.settled();
    expect(await inTheClear(service)).toEqual([]);
    expect(await download(older.url)).toEqual(SECRET.subarray(1));
  });

  test('stops the start without the right key, and changes keys without touching a file', async () => {
    const env = await newInstallation(stack, { ENCRYPTION_KEY: FIRST });
    await using service = await startService(env);
    const admin = await service.person();
    const asset = await admin.upload('a.txt', SECRET);
    const key = await keyOf(service, asset);
    const before = await storedBytes(service, key);
    const refusal = async (ENCRYPTION_KEY) => {
      const { code, err } = await cli({ ...env, ENCRYPTION_KEY }, ['serve']);
      expect([code, err.includes(FIRST) || err.includes(SECOND)]).toEqual([1, false]);
      return err;
    };
    expect(await refusal('')).toContain(
      'ENCRYPTION_KEY must be the key that the files were encrypted with, but it is not set',
    );
    expect(await refusal(SECOND)).toContain('but it is another');
    expect(await refusal('short')).toContain('ENCRYPTION_KEY must be 32 bytes in base64');

    const rotated = await cli({ ...env, ENCRYPTION_KEY: SECOND, PREVIOUS_ENCRYPTION_KEYS: FIRST }, [
      'encryption',
      'rotate',
    ]);
    expect(rotated.out).toContain('Rewrapped 1 key.');
    expect((await admin.tryUpload('late.txt', 'by a node with the retired key')).ok).toBe(false);
    expect(await storedBytes(service, key)).toEqual(before);
    expect(await refusal(FIRST)).toContain('but it is another');
    await using renewed = await startService({
      ...env,
      PORT: (await newInstallation(SQLITE_LOCAL)).PORT,
      ENCRYPTION_KEY: SECOND,
    });
    expect(await download(asset.url.replace(service.url, renewed.url))).toEqual(SECRET);
  });
});
