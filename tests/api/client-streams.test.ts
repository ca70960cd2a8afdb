import { afterAll, expect, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import sharp from 'sharp';
import { createClient } from '../../src/client/index.ts';
import { sha256 } from '../support/direct.ts';
import { useService } from '../support/service.ts';
import { startRelay } from '../support/sockets.ts';
import { onStacks, scratchFolder } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

const MiB = 2 ** 20;
const large = randomBytes(8 * MiB + 1000);
const png = await sharp({ create: { width: 8, height: 8, channels: 3, background: 'red' } })
  .png()
  .toBuffer();
const remote = Bun.serve({
  hostname: '127.0.0.1',
  port: 0,
  fetch: () => new Response(png, { headers: { 'content-type': 'image/png' } }),
});
afterAll(() => remote.stop(true));

/** Reuses one buffer, as a reader of a file may. */
async function* pieces(bytes, then) {
  const buffer = Buffer.alloc(300_001);
  for (let at = 0; at < bytes.length; at += buffer.length)
    yield buffer.subarray(0, bytes.copy(buffer, 0, at));
  await then?.();
}
const failing = (bytes) => pieces(bytes, () => Promise.reject(new Error('the disk is gone')));

onStacks("the client's streams", (stack) => {
  const service = useService(stack, { FETCH_ALLOW_PRIVATE: 'true' });
  const newClient = async (url = service.url) => createClient({ url, key: (await service.person()).key });

  test('every kind of source is stored whole, under its own name or that of its type', async () => {
    const client = await newClient();
    const path = join(scratchFolder(), 'é 1.png');
    await Bun.write(path, png);
    const disposition = { 'content-disposition': `attachment; filename="x"; filename*=UTF-8''%E2%82%AC.png` };
    for (const [source, options, name, bytes = png] of [
      [createReadStream(path), {}, 'é 1.png'],
      [new Blob([png]).stream(), { contentType: 'image/png' }, 'file.png'],
      [
        Readable.from(['a,\ud83d', '\ude00']),
        { contentType: 'text/csv; charset=utf-8' },
        'file.csv',
        Buffer.from('a,😀'),
      ],
      [Readable.from([]), {}, 'file', Buffer.alloc(0)],
      [new Blob([png], { type: 'image/jpeg' }), {}, 'file.jpg'],
      [new Blob(['{}'], { type: 'application/ld+json' }), {}, 'file.json', Buffer.from('{}')],
      [await fetch(`${remote.url}a%20b?c=d`), {}, 'a b.png'],
      [new Response(png, { headers: disposition }), {}, '€.png'],
      [new URL('one.png', remote.url), {}, 'one.png'],
      [`${remote.url}two`, {}, 'two.png'],
      [pieces(large.subarray(0, 8 * MiB)), { filename: 'exact' }, 'exact', large.subarray(0, 8 * MiB)],
    ]) {
      const asset = await client.upload(source, options);
      expect([asset.name, asset.original.sha256]).toEqual([name, sha256(bytes)]);
    }
  });

  test('an incoming request is passed on, and can still be told of a refusal', async () => {
    const client = await newClient();
    const server = createServer(async (request, response) => {
      const result = await client.upload(request, { bucket: request.url.slice(1) }).catch((error) => error);
      response.end(result.code ?? `${result.name} ${result.size}`);
    });
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    const post = async (bucket) =>
      (
        await fetch(`http://127.0.0.1:${server.address().port}/${bucket}`, {
          method: 'POST',
          body: new Blob(['abc'], { type: 'text/plain' }),
        })
      ).text();
    const results = [await post('default'), await post('missing')];
    server.close();
    expect(results).toEqual(['file.txt 3', 'bucket_not_found']);
  });

  test('a long stream reports progress, and survives a broken connection and a pause', async () => {
    using relay = await startRelay(service.url);
    const client = await newClient(relay.url);
    const [seen, retries, pause] = [[], [], new AbortController()];
    const upload = client.createUpload(pieces(large));
    relay.cutAfter(MiB);
    await expect(
      upload.send({
        signal: pause.signal,
        onRetry: ({ code }) => retries.push(code) && relay.mend(),
        onProgress: ({ loaded }) => loaded === 8 * MiB && pause.abort(),
      }),
    ).rejects.toMatchObject({ name: 'AbortError' });
    const asset = await upload.send({ onProgress: (progress) => seen.push(progress) });
    expect([asset.original.sha256, retries[0]]).toEqual([sha256(large), 'connection_failed']);
    expect([seen[0], seen.at(-1)]).toEqual([
      { loaded: 8 * MiB, total: 0 },
      { loaded: large.length, total: large.length },
    ]);
  });

  test('a source that fails, stalls or was read before leaves no file', async () => {
    const client = await newClient();
    const used = Readable.from(['a']);
    await used.toArray();
    for (const [source, options, code, message] of [
      [createReadStream(join(scratchFolder(), 'missing')), {}, 'file_unreadable', 'ENOENT'],
      [failing(png), {}, 'file_unreadable', 'the disk is gone'],
      [failing(large), {}, 'file_unreadable', 'the disk is gone'],
      [pieces(png), { size: png.length + 1 }, 'file_unreadable', '"size"'],
      [Readable.from([{}]), {}, 'invalid_file', 'bytes or strings'],
      [used, {}, 'invalid_file', 'already been read'],
    ])
      await expect(client.upload(source, options)).rejects.toMatchObject({
        code,
        message: expect.stringContaining(message),
      });

    const [stalled, controller] = [new PassThrough(), new AbortController()];
    stalled.write(large);
    const stopped = client.upload(stalled, { signal: controller.signal }).catch((error) => error);
    await eventually(async () => expect((await client.usage()).reservedBytes).toBe(8 * MiB));
    controller.abort();
    expect([(await stopped).name, stalled.destroyed]).toEqual(['AbortError', true]);
    expect(await client.usage()).toMatchObject({ files: 0, reservedBytes: 0 });
  });

  const long = { note: 'é'.repeat(1500) };
  test.each([
    ['one request', () => png, png],
    ['tus or parts', () => large, large],
    ['a short stream', () => pieces(png), png],
    ['a long stream', () => pieces(large), large],
    ['a URL', () => remote.url, png],
    ['long options', () => png, png, long],
    ['long options and no bytes', () => new Blob([]), Buffer.alloc(0), long],
    ['long options and a long stream', () => pieces(large), large, long],
  ])(
    'the description and the hash are sent with %s',
    async (...[, open, bytes, customMetadata = { a: [1] }]) => {
      const client = await newClient();
      const description = { title: 'A & "b"', alt: 'é+', tags: ['x y'], customMetadata };
      await expect(client.upload(open(), { ...description, sha256: '0'.repeat(64) })).rejects.toMatchObject({
        code: 'hash_mismatch',
      });
      expect(await client.usage()).toMatchObject({ files: 0, reservedBytes: 0 });
      expect(await client.upload(open(), { ...description, sha256: sha256(bytes) })).toMatchObject(
        description,
      );
    },
  );

  test('content is replaced and extended from streams, and kept if a stream fails', async () => {
    const client = await newClient();
    const { contents } = client;
    const { id, original } = await client.upload(new File(['b'], 'log.txt'));
    await contents.append(id, Readable.from(['c']), { ifMatch: original.sha256 });
    await contents.prepend(id, new Response('a'));
    await expect(contents.append(id, new Blob(['d']), { ifMatch: original.sha256 })).rejects.toMatchObject({
      status: 412,
    });
    await expect(contents.replace(id, failing(large))).rejects.toMatchObject({ code: 'file_unreadable' });
    await expect(contents.replace(id, pieces(png), { sha256: original.sha256 })).rejects.toMatchObject({
      code: 'hash_mismatch',
    });
    expect(await (await contents.read(id)).text()).toBe('abc');
    expect(await (await contents.read(id, { range: { start: 1 } })).text()).toBe('bc');
    for (const source of [pieces(large), new Blob([large])])
      expect(await contents.replace(id, source, { title: 'Log' })).toMatchObject({
        name: 'log.txt',
        title: 'Log',
        original: { sha256: sha256(large) },
      });
  });

  test('records and sheets take the same sources', async () => {
    const client = await newClient();
    const product = await client.products.create({ name: 'Hat' });
    const image = await client.products.addImage(product.id, pieces(png), {
      contentType: 'image/png',
      alt: 'Red',
    });
    expect(image.alt).toBe('Red');
    expect((await client.products.updateImage(product.id, image.id, { alt: 'Blue' })).alt).toBe('Blue');
    const stored = await client.upload(new File([png], 'stored.png'));
    const address = { objectType: 'order', objectId: 1, tag: 'order_delivery' };
    const attached = await client.attachments.append(address, [
      stored.id,
      `${remote.url}far.png`,
      new File([png], 'near.png'),
    ]);
    expect(attached.map(({ name }) => name)).toEqual(['stored.png', 'far.png', 'near.png']);
    const { id } = await client.packages.create({ name: 'Visa', requirements: ['Passport'] });
    await client.packages.addDocument(id, Readable.from(['a']), { filename: 'passport.txt' });
    expect(JSON.stringify(await client.packages.get(id))).toContain('passport.txt');
    await client.sheets.import(Readable.from(['sku,name\n', 'A1,Scarf\n']));
    expect((await client.products.list({ sku: 'A1' })).items[0].name).toBe('Scarf');
  });
});
