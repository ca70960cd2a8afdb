import { expect, test } from 'bun:test';
import { bearer, newApp } from '../support/apps.ts';
import { download, json, problem } from '../support/client.ts';
import { complete, presign, stage, tryPresign } from '../support/direct.ts';
import { photo } from '../support/images.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';

const TUS = { 'tus-resumable': '1.0.0' };
const startTus = (user, size) =>
  user.send('POST', '/api/uploads/tus', undefined, {
    ...TUS,
    'upload-length': size,
    'upload-metadata': `filename ${btoa('a.png')}`,
  });

onStacks("an app's end user", (stack) => {
  const service = useService(stack);

  async function endUser(app, request) {
    const issued = await app.create('/api/tokens', request);
    return { ...bearer(service.url, issued.token), ...issued };
  }

  test('gets no link that outlives the token', async () => {
    const app = await newApp(service, service.admin);
    const user = await endUser(app, { folder: 'links', expires: 60 });
    const first = await user.upload('a.jpg', await photo());
    const path = `/api/assets/${first.id}`;
    const image = await json(user.send('PUT', `${path}/content`, await photo(200, 100)));
    const links = [
      first.url,
      image.original.url,
      image.variants.xs.url,
      (await user.assets())[0].url,
      (await user.get('/api/files/stat?path=a.jpg')).url,
      (await user.get(`${path}/versions`)).items[0].url,
      (await user.create(`${path}/favicons`)).zipUrl,
      (await user.sign(image)).url,
      (await user.sign(image, { expires: 31_000_000 })).url,
    ];
    const published = await user.patch(path, { isPublic: true });
    links.push((await user.sign(image, { permanent: true, transform: { w: 33 } })).url);
    const expiries = links.map((url) => Number(new URL(url).searchParams.get('expires')));
    expect(expiries).toEqual(links.map(() => Date.parse(user.expiresAt)));
    await download(links.at(-1));
    expect(await user.sign(image, { permanent: true })).toEqual({ url: published.url, expiresAt: null });
    expect((await user.sign(image, { expires: 5 })).expiresAt < user.expiresAt).toBe(true);

    expect((await app.create(`${path}/shares`, {})).expiresAt).toBeNull();
    for (const options of [{}, { expires: 86_400 }]) await user.create(`${path}/shares`, options);
    expect((await user.get(`${path}/shares`)).items.map(({ expiresAt }) => expiresAt)).toEqual([
      user.expiresAt,
      user.expiresAt,
    ]);

    const upload = await presign(user, { size: 1 });
    expect(upload.expiresAt).toBe(user.expiresAt);
    const query = new URL(upload.url).searchParams;
    if (query.has('X-Amz-Expires')) expect(Number(query.get('X-Amz-Expires'))).toBeLessThanOrEqual(61);
    else expect(Number(query.get('expires'))).toBe(Date.parse(user.expiresAt));
    expect(Date.parse((await app.sign(image, { expires: 86_400 })).expiresAt)).toBeGreaterThan(
      Date.now() + 86_000_000,
    );
  });

  test("is held to the token's size and types, however the content arrives", async () => {
    const app = await newApp(service, service.admin);
    const user = await endUser(app, { folder: 'limits', maxSize: 5000, allowedTypes: ['image/*'] });
    expect(user).toMatchObject({ maxSize: 5000, allowedTypes: ['image/*'] });
    const small = await photo(20, 20);
    const own = await user.upload('a.jpg', small);
    const refusals = [
      [Buffer.concat([small, Buffer.alloc(5000)]), 413, 'file_too_large'],
      [Buffer.from('text'), 415, 'type_not_allowed'],
    ];
    for (const [bytes, status, code] of refusals) {
      expect((await problem(user.tryUpload('a.png', bytes), status, code)).detail).toContain('this token');
      await problem(user.send('PUT', `/api/assets/${own.id}/content`, bytes), status, code);
      const path = `/api/assets/${(await app.upload('b', bytes, { path: 'limits/' })).id}`;
      await problem(user.send('POST', `${path}/copy`), status, code);
      await json(user.send('PUT', `${path}/content`, small));
      await problem(user.send('POST', `${path}/versions/1/restore`), status, code);
    }
    await problem(
      user.send('POST', `/api/assets/${own.id}/append`, Buffer.alloc(5000)),
      413,
      'file_too_large',
    );
    await problem(tryPresign(user, { size: 5001 }), 413, 'file_too_large');
    expect((await startTus(user, 5001)).status).toBe(413);
    const disguised = await stage(user, Buffer.from('text'), { contentType: 'image/png' });
    await problem(complete(user, disguised.key), 415, 'type_not_allowed');
    const chunk = { ...TUS, 'content-type': 'application/offset+octet-stream', 'upload-offset': 0 };
    expect(
      (await user.send('PATCH', (await startTus(user, 4)).headers.get('location'), 'text', chunk)).status,
    ).toBe(415);

    for (const bad of [
      { maxSize: 0 },
      { allowedTypes: ['jpg'] },
      { allowedTypes: Array(99).fill(`a/${'b'.repeat(99)}`) },
    ])
      await problem(app.send('POST', '/api/tokens', { folder: 'a', ...bad }), 422, 'invalid_field');
  });

  test("has the quota of the app's plan, and sees only the folder's usage", async () => {
    const admin = await service.person();
    await admin.create('/api/plans', { name: 'small', quota: 100 });
    const app = await newApp(service, admin);
    const [ada, bo] = [await endUser(app, { folder: 'üsers/1' }), await endUser(app, { folder: 'üsers/12' })];
    await problem(admin.send('PATCH', `/api/apps/${app.app.id}`, { plan: 'none' }), 422, 'unknown_plan');
    await admin.patch(`/api/apps/${app.app.id}`, { plan: 'small' });
    expect((await admin.patch(`/api/apps/${app.app.id}`, { name: 'Renamed' })).plan).toBe('small');

    await ada.upload('a', Buffer.alloc(60), { path: 'deep/' });
    await presign(ada, { size: 30 });
    await problem(ada.tryUpload('b', Buffer.alloc(11)), 413, 'quota_exceeded');
    const raced = await Promise.all([1, 2, 3].map((fill) => bo.tryUpload('c', Buffer.alloc(70, fill))));
    expect(raced.map(({ status }) => status).sort()).toEqual([201, 413, 413]);
    expect(await ada.get('/api/usage')).toMatchObject({
      plan: { name: 'small' },
      files: 1,
      usedBytes: 60,
      reservedBytes: 30,
    });
    expect(await bo.get('/api/usage')).toMatchObject({ files: 1, usedBytes: 70, reservedBytes: 0 });
    expect(await app.get('/api/usage')).toMatchObject({ files: 2, usedBytes: 130, reservedBytes: 30 });

    await problem(admin.send('DELETE', '/api/plans/small'), 409, 'plan_in_use');
    await admin.delete(`/api/apps/${app.app.id}`);
    await admin.delete('/api/plans/small');
  });

  test("has the rate of the app's plan, which counts a restored version", async () => {
    await service.admin.create('/api/plans', { name: 'slow', uploadsPerHour: 3 });
    const app = await newApp(service, service.admin, { plan: 'slow' });
    const user = await endUser(app, { folder: 'rate' });
    const path = `/api/assets/${(await user.upload('a', '1')).id}`;
    await json(user.send('PUT', `${path}/content`, '2'));
    await problem(user.send('POST', `${path}/versions/9/restore`), 404, 'version_not_found');
    await json(user.send('POST', `${path}/versions/1/restore`));
    await problem(user.send('POST', `${path}/versions/2/restore`), 429, 'rate_limited');
    await (await endUser(app, { folder: 'another' })).upload('a', '1');
  });
});
