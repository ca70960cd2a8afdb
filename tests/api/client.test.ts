import { expect, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import sharp from 'sharp';
import { createClient, imageUrl, StowageError, srcset, verifyWebhook } from '../../src/client/index.ts';
import { download, json } from '../support/client.ts';
import { sha256 } from '../support/direct.ts';
import { useService } from '../support/service.ts';
import { startRelay } from '../support/sockets.ts';
import { onStacks, scratchFolder } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

const MiB = 2 ** 20;
const large = randomBytes(20 * MiB);
const photo = await sharp({ create: { width: 1500, height: 1000, channels: 3, background: 'teal' } })
  .jpeg()
  .toBuffer();
const widthAt = async (url) => (await sharp(await download(url)).metadata()).width;

onStacks('the client', (stack) => {
  const service = useService(stack, { WEBHOOKS_ALLOW_PRIVATE: 'true' });
  const clientFor = ({ key }, url = `${service.url}/`) => createClient({ url, key });

  test('uploads a file, a blob, bytes and a file on disk, with progress', async () => {
    const client = clientFor(service.admin);
    const path = join(scratchFolder(), 'on disk.bin');
    await Bun.write(path, large);
    const seen = [];
    const assets = [
      await client.upload(new File(['a'], 'é #1+.txt'), { path: 'a/', isPublic: true }),
      await client.upload(new Blob([])),
      await client.upload(large.subarray(1, 3), { filename: 'two.bin' }),
      await client.upload(Bun.file(path), { onProgress: (progress) => seen.push(progress) }),
    ];
    expect(assets.map(({ path, size, isPublic }) => [path, size, isPublic])).toEqual([
      ['a/é #1+.txt', 1, true],
      ['file', 0, false],
      ['two.bin', 2, false],
      ['on disk.bin', large.length, false],
    ]);
    expect(assets[3].original.sha256).toBe(sha256(large));
    expect([seen.length > 2, seen.at(-1)]).toEqual([true, { loaded: large.length, total: large.length }]);
  });

  test('retries a small file without doubling it, and resumes a large one', async () => {
    const person = await service.person();
    using relay = await startRelay(service.url);
    const retries = [];
    const onRetry = ({ code }) => retries.push(code) && relay.mend();
    relay.cutAfter(1000);
    await clientFor(person, relay.url).upload(large.subarray(0, MiB), { onRetry });
    const { isDirect } = await clientFor(person).limits();
    relay.cutAfter(isDirect ? 1500 : 12 * MiB);
    expect((await clientFor(person, relay.url).upload(large, { onRetry })).original.sha256).toBe(
      sha256(large),
    );
    expect([retries, (await person.assets()).length]).toEqual([
      ['connection_failed', 'connection_failed'],
      2,
    ]);
    expect(relay.state.sent).toBeLessThan(30 * MiB);
    relay.cut();
    await expect(clientFor(person, relay.url).upload(new Blob(['a']), { retryFor: 0 })).rejects.toMatchObject(
      { status: 0, code: 'connection_failed' },
    );
  });

  test('pauses by its signal, and an aborted upload leaves nothing', async () => {
    const client = clientFor(await service.person());
    const stopping = () => {
      const controller = new AbortController();
      return { signal: controller.signal, onProgress: ({ loaded }) => loaded > 0 && controller.abort() };
    };
    await expect(client.upload(large, stopping())).rejects.toMatchObject({ name: 'AbortError' });
    expect(await client.usage()).toMatchObject({ files: 0, reservedBytes: 0 });
    const upload = client.createUpload(large);
    await expect(upload.send(stopping())).rejects.toMatchObject({ name: 'AbortError' });
    const seen = [];
    await upload.send({ onProgress: ({ loaded }) => seen.push(loaded) });
    expect(seen[0]).toBeGreaterThan(0);
  });

  test('throws typed errors', async () => {
    const error = await clientFor(service.admin)
      .upload(new File([''], 'a.exe'))
      .catch((thrown) => thrown);
    expect([error instanceof StowageError, error.status, error.code]).toEqual([
      true,
      415,
      'extension_blocked',
    ]);
    await expect(clientFor(service.admin).products.create({ name: '' })).rejects.toMatchObject({
      status: 422,
      details: { field: 'name' },
    });
    await expect(
      createClient({ url: service.url, clientId: 'a', clientSecret: 'b' }).usage(),
    ).rejects.toMatchObject({ status: 401, code: 'invalid_client' });
    expect(() => createClient({ url: 'localhost:3000' })).toThrow('such as http://');
  });

  test('makes image URLs that work, for public and private images', async () => {
    const client = clientFor(service.admin);
    for (const isPublic of [true, false]) {
      const asset = await client.upload(photo, { filename: 'a.jpg', isPublic });
      expect(await widthAt(imageUrl(asset, { w: 390, format: 'jpeg' }))).toBe(400);
      for (const [options, widths] of [
        [undefined, [160, 480, 1200, 1500]],
        [{ widths: [300, 1600, 4000] }, [320, 1500]],
      ]) {
        const entries = srcset(asset, options)
          .split(', ')
          .map((entry) => entry.split(' '));
        expect(entries.map(([, width]) => width)).toEqual(widths.map((width) => `${width}w`));
        expect(await Promise.all(entries.map(([url]) => widthAt(url)))).toEqual(widths);
      }
      expect(await widthAt((await client.assets.sign(asset.id, { transform: { w: 33, h: 33 } })).url)).toBe(
        33,
      );
    }
  });

  test('manages assets, products and attachments', async () => {
    const client = clientFor(await service.person());
    const { assets, products, attachments } = client;
    const { id } = await client.upload(photo, { filename: 'a.jpg' });
    await assets.update(id, { title: 'Teal', path: 'x/b.jpg' });
    const copy = await assets.copy(id, 'c.jpg');
    expect([
      (await assets.stat('x/b.jpg')).title,
      await assets.versions(id),
      (await assets.share(id, { maxDownloads: 2 })).maxDownloads,
    ]).toEqual(['Teal', [], 2]);
    expect(await Array.fromAsync(assets.all({ q: 'teal', limit: 1 }), (asset) => asset.id)).toEqual([
      copy.id,
      id,
    ]);

    const product = await products.create({ name: 'Mug' });
    const images = [
      await products.addImage(product.id, { assetId: id }),
      await products.addImage(product.id, { assetId: copy.id }),
    ];
    await products.reorderImages(product.id, [images[1].id]);
    await products.updateImage(product.id, images[1].id, { alt: 'Front' });
    await products.removeImage(product.id, images[0].id);
    await products.update(product.id, { sku: 'M1' });
    expect((await products.list({ q: 'm1' })).items).toMatchObject([{ images: [{ alt: 'Front' }] }]);
    await products.delete(product.id);
    await expect(products.get(product.id)).rejects.toMatchObject({ status: 404 });

    const address = { objectType: 'order', objectId: '2026/7?é', tag: 'order_delivery' };
    await attachments.replace(address, [id]);
    await attachments.append(address, [copy.id]);
    await attachments.remove(address, [id]);
    expect((await attachments.list(address)).map((asset) => asset.id)).toEqual([copy.id]);
    await attachments.removeAll(address);
    await assets.delete(copy.id);
    await assets.restore(copy.id);
    await assets.delete(copy.id, { permanent: true });
    await expect(assets.restore(copy.id)).rejects.toMatchObject({ code: 'asset_not_found' });
  });

  test('renews tokens, once for all requests that wait', async () => {
    const { admin, url } = service;
    const app = await admin.create('/api/apps', { name: 'Shop' });
    const tokensGiven = async () =>
      Number(
        /route="pages",method="POST",status="200"\} (\d+)/.exec(
          await (await admin.send('GET', '/metrics')).text(),
        )?.[1] ?? 0,
      );
    const server = createClient({ url, ...app });
    let minted = 0;
    const token = async () =>
      (await server.createUserToken({ folder: 'u', scopes: ['write'], expires: minted++ === 0 ? 1 : 600 }))
        .token;
    const browser = createClient({ url, token });
    await Promise.all([server.usage(), server.usage()]);
    await eventually(async () => {
      await Promise.all([browser.usage(), browser.usage()]);
      expect(minted).toBe(2);
    });
    expect([(await browser.upload(large)).path, await tokensGiven()]).toEqual(['u/file', 1]);
    await json(admin.send('POST', `/api/apps/${app.id}/secret`));
    await expect(server.usage()).rejects.toMatchObject({ code: 'invalid_client' });
  });

  test('verifies a webhook', async () => {
    const arrived = Promise.withResolvers();
    using receiver = Bun.serve({
      hostname: '127.0.0.1',
      port: 0,
      async fetch(request) {
        arrived.resolve([await request.bytes(), new Headers(request.headers)]);
        return new Response();
      },
    });
    const admin = await service.person();
    const { secret } = await admin.create('/api/webhooks', { url: receiver.url.href });
    await admin.upload('é.txt', 'a');
    const [body, headers] = await arrived.promise;
    for (const given of [headers, headers.toJSON()])
      expect(await verifyWebhook(secret, body, given)).toMatchObject({
        type: 'asset.created',
        data: { path: 'é.txt' },
      });
    await expect(verifyWebhook(secret, body.with(3, 0), headers)).rejects.toMatchObject({
      code: 'invalid_webhook',
    });
  });
});
