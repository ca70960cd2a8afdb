import { expect, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { download, problem, statusOf } from '../support/client.ts';
import { keyOf, tamper } from '../support/damage.ts';
import { photo } from '../support/images.ts';
import { freePort } from '../support/servers.ts';
import { startService, useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

const TIMES = 8;

async function answerOf(url, init) {
  const response = await fetch(url, init);
  const { date, 'x-request-id': id, ...headers } = Object.fromEntries(response.headers);
  expect([date, id]).toEqual([expect.any(String), expect.any(String)]);
  return { status: response.status, headers, body: Buffer.from(await response.bytes()) };
}

async function heat(url, init) {
  const answers = [];
  for (let n = 0; n < TIMES; n++) answers.push(await answerOf(url, init));
  return answers;
}

onStacks('a file that is asked for often', (stack) => {
  const service = useService(stack);
  const publish = (more, bytes = randomBytes(3000)) =>
    service.admin.upload('a.bin', bytes, { isPublic: true, ...more });

  test('is answered as at first, and from memory', async () => {
    const bytes = randomBytes(3000);
    const asset = await publish({}, bytes);
    const urls = [asset.url, `${asset.url}?download=1`];
    for (const url of urls) {
      const [first, ...later] = await heat(url);
      expect(first.body).toEqual(bytes);
      for (const answer of later) expect(answer).toEqual(first);
    }
    expect(
      (await fetch(asset.url, { headers: { 'x-request-id': 'mine' } })).headers.get('x-request-id'),
    ).toBe('mine');
    const { etag } = (await answerOf(asset.url)).headers;
    for (const answer of await heat(asset.url, { headers: { 'if-none-match': etag } }))
      expect(answer).toMatchObject({ status: 304, headers: { etag } });
    expect(await answerOf(asset.url, { headers: { range: 'bytes=5-9' } })).toMatchObject({
      status: 206,
      body: bytes.subarray(5, 10),
    });
    expect((await answerOf(asset.url, { method: 'HEAD' })).body).toBeEmpty();
    await tamper(service, await keyOf(service, asset), null);
    expect(await download(asset.url)).toEqual(bytes);
  });

  test('counts each download, also in the metrics', async () => {
    const sent = async () =>
      Number(
        /sent_bytes_total\{route="files"\} (\d+)/.exec(
          await (await service.admin.send('GET', '/metrics')).text(),
        )?.[1] ?? 0,
      );
    const [asset, before] = [await publish(), await sent()];
    await heat(asset.url);
    await service.app.delivery.downloads.flush();
    await eventually(async () => {
      expect((await service.admin.get(`/api/assets/${asset.id}`)).downloadCount).toBe(TIMES);
      expect(await sent()).toBe(before + TIMES * 3000);
    });
  });

  test.each([
    ['it is made private', (admin, { id }) => admin.patch(`/api/assets/${id}`, { isPublic: false })],
    ['it goes to the trash', (admin, { id }) => admin.delete(`/api/assets/${id}`)],
    ['it is purged', (admin, asset) => admin.purge(asset)],
    ['it is overwritten', (admin) => admin.upload('a.bin', 'new', { path: 'hot/', overwrite: true })],
    ['its folder is deleted', (admin) => admin.send('DELETE', '/api/folders?path=hot/')],
    ['its bucket is made private', (admin) => admin.patch('/api/buckets/default', { isPublic: false })],
  ])('stops at once when %s', async (_, change) => {
    const admin = await service.person();
    const asset = await admin.upload('a.bin', randomBytes(3000), { isPublic: true, path: 'hot/' });
    await heat(asset.url);
    await change(admin, asset);
    expect(await statusOf(asset.url)).toBe(404);
  });

  test('stops at once on another node too', async () => {
    await using other = await startService({ ...service.env, PORT: String(freePort()) });
    const asset = await publish();
    const url = asset.url.replace(service.url, other.url);
    await heat(url);
    await service.admin.purge(asset);
    expect(await statusOf(url)).toBe(404);
  });

  test('stops when its signature expires, and opens for no other', async () => {
    const asset = await publish({ isPublic: false });
    const { url, expiresAt } = await service.admin.sign(asset, { expires: 2 });
    await heat(url);
    expect(await statusOf(url.split('?')[0])).toBe(404);
    await problem(fetch(`${url}x`), 403, 'invalid_signature');
    while (Date.now() <= Date.parse(expiresAt)) await Promise.all([statusOf(url), Bun.sleep(20)]);
    await problem(fetch(url), 403, 'url_expired');
  });

  test('gives each browser its own format', async () => {
    const { url } = await publish({}, await photo(400, 300));
    for (const query of ['format=auto', 'format=%61uto'])
      for (const type of ['image/avif', 'image/webp', 'image/avif'])
        for (const { headers } of await heat(`${url}?${query}`, { headers: { accept: type } }))
          expect(headers['content-type']).toBe(type);
  });

  test('is not kept while its bytes are damaged', async () => {
    const bytes = randomBytes(3000);
    const asset = await publish({}, bytes);
    const key = await keyOf(service, asset);
    await tamper(service, key, randomBytes(3000));
    await heat(asset.url);
    await tamper(service, key, bytes);
    expect(await download(asset.url)).toEqual(bytes);
  });
});
