import { expect, test } from 'bun:test';
import { parse } from 'content-disposition';
import sharp from 'sharp';
import { problem } from '../support/client.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';

const photo = await sharp({ create: { width: 600, height: 400, channels: 3, background: 'red' } })
  .jpeg()
  .toBuffer();
const NAME = `Süd "1" & 50%25+;#?='😀.jpg`;

async function savedAs(url) {
  const response = await fetch(url);
  await response.bytes();
  expect(response.status).toBe(200);
  const { type, parameters } = parse(response.headers.get('content-disposition'));
  return `${type} ${parameters.filename}`;
}

onStacks("a signed link's name", (stack) => {
  // With S3, the store itself sends the stored files.
  const service = useService(stack, stack.needs.includes('s3') ? { REDIRECT_DOWNLOADS_FROM: '1' } : {});

  test('is used by every kind of link, and cannot be changed or removed', async () => {
    const { admin } = service;
    await admin.create('/api/buckets', { name: 'site', isPublic: true, servesByPath: true });
    const own = await admin.upload('a.jpg', photo);
    const open = await admin.upload('a.jpg', photo, { bucket: 'site' });
    for (const [asset, options] of [
      [own, {}],
      [own, { variant: 'original', expires: 60 }],
      [own, { variant: 'sm' }],
      [own, { transform: { w: 33, h: 33 } }],
      [own, { preset: 'thumbnail' }],
      [open, { permanent: true }],
      [open, { byPath: true }],
    ]) {
      const url = new URL((await admin.sign(asset, { ...options, filename: NAME })).url);
      expect(await savedAs(url)).toBe(`attachment ${NAME}`);
      url.searchParams.set('filename', 'other.jpg');
      await problem(fetch(url), 403, 'invalid_signature');
      url.searchParams.delete('filename');
      await problem(fetch(url), 403, 'invalid_signature');
    }
    expect(await savedAs(`${open.url}?filename=other.jpg`)).toBe('inline a.webp');
  });

  test('stays a plain file name, and counts only if it was signed', async () => {
    const { admin } = service;
    const asset = await admin.upload('a.txt', 'a');
    const link = async (options) => (await admin.sign(asset, options)).url;
    expect(await savedAs(await link({ download: 'Q1/Q2\r\n.txt' }))).toBe('attachment Q1_Q2.txt');
    expect(await savedAs(await link({ filename: 'b.txt', download: false }))).toBe('inline b.txt');
    expect(await savedAs(`${await link({})}&filename=b.txt`)).toBe('inline a.txt');
    const sign = (options) => admin.send('POST', `/api/assets/${asset.id}/sign`, options);
    await problem(sign({ filename: 'a.exe' }), 415, 'extension_blocked');
    for (const options of [{ filename: 'a'.repeat(256) }, { filename: 'a', download: 'b' }])
      await problem(sign(options), 422, 'invalid_field');
  });
});
