import { expect, test } from 'bun:test';
import { lacks } from '../support/needs.ts';
import { cli } from '../support/process.ts';
import { keysInStore, startService } from '../support/service.ts';
import { newInstallation, SQLITE_LOCAL, SQLITE_S3 } from '../support/stacks.ts';

test.skipIf(lacks('s3'))(
  '"stores check" says what is wrong with a bucket, and sets its CORS rule',
  async () => {
    const env = await newInstallation(SQLITE_S3, { ALLOWED_ORIGINS: 'https://shop.example' });
    const check = (settings, ...flags) => cli({ ...env, ...settings }, ['stores', 'check', ...flags]);
    const before = await check({});
    expect(before.out).toMatch(
      /ok +write\nok +read\nok +delete\n.*\nFAILED +CORS for https:\/\/shop.example.*--set-cors/,
    );
    expect([before.code, (await check({}, '--set-cors')).code, (await check({})).code]).toEqual([1, 0, 0]);
    expect((await check({ ALLOWED_ORIGINS: 'https://other.example' })).code).toBe(1);
    expect((await check({ S3_SECRET_KEY: 'wrong' })).out).toMatch(/FAILED +credentials.*S3_SECRET_KEY/);
    expect((await check({ S3_BUCKET: 'no-such-bucket' })).out).toMatch(/FAILED +credentials.*S3_BUCKET/);
    expect(await keysInStore(env)).toEqual([]);
  },
);

test('only the allowed origins may call the API, and never with cookies', async () => {
  await using service = await startService(
    await newInstallation(SQLITE_LOCAL, { ALLOWED_ORIGINS: 'https://shop.example/, https://b.example' }),
  );
  const ask = async (method, path, origin) =>
    (
      await service.stranger.send(method, path, undefined, {
        origin,
        'access-control-request-method': 'POST',
      })
    ).headers;
  for (const [method, path] of [
    ['OPTIONS', '/api/uploads'],
    ['GET', '/api/assets'],
    ['POST', '/api/uploads/tus'],
  ]) {
    const allowed = await ask(method, path, 'https://shop.example');
    expect([
      allowed.get('access-control-allow-origin'),
      allowed.get('access-control-allow-credentials'),
    ]).toEqual(['https://shop.example', null]);
    expect(
      (await ask(method, path, 'https://shop.example.other.example')).get('access-control-allow-origin'),
    ).toBeNull();
  }
  expect(
    (await ask('GET', '/sign-in', 'https://shop.example')).get('access-control-allow-origin'),
  ).toBeNull();
});
