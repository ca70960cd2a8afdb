import { afterAll, beforeAll, expect, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { AccountSASPermissions, BlobServiceClient } from '@azure/storage-blob';
import sharp from 'sharp';
import { download, json, statusOf } from '../support/client.ts';
import { newContainer, startAzurite } from '../support/daemons.ts';
import { complete, stage } from '../support/direct.ts';
import { CLEAN, check, cli } from '../support/process.ts';
import { startService } from '../support/service.ts';
import { newInstallation, SQLITE_LOCAL } from '../support/stacks.ts';

let azurite;
beforeAll(async () => {
  azurite = await startAzurite();
});
afterAll(() => azurite[Symbol.asyncDispose]());

test('the service runs on Azure Blob Storage', async () => {
  const env = await newInstallation(SQLITE_LOCAL, {
    ...(await newContainer(azurite.connectionString)),
    REDIRECT_DOWNLOADS_FROM: '1MB',
  });
  await using service = await startService(env);
  const admin = await service.person();
  const photo = await admin.upload(
    'a.png',
    await sharp({ create: { width: 900, height: 600, channels: 3, background: 'red' } })
      .png()
      .toBuffer(),
  );
  expect((await sharp(await download(`${photo.url}&w=400`)).metadata()).width).toBe(400);
  const bytes = randomBytes(9 * 2 ** 20);
  const large = await json(complete(admin, (await stage(admin, bytes, { multipart: true })).key), 201);
  expect([await statusOf(large.url), (await download(large.url)).equals(bytes)]).toEqual([302, true]);
  await admin.purge(large);
  await service.settled();
  expect(await check(service, '--deep')).toEqual(CLEAN);
  expect((await cli({ ...env, AZURE_CONTAINER: 'absent' }, ['serve'])).err).toContain(
    'AZURE_CONTAINER must name a container that exists',
  );
});

test('with a SAS, which cannot sign redirects, the service sends files itself and "stores check" says so', async () => {
  const container = await newContainer(azurite.connectionString);
  const sas = BlobServiceClient.fromConnectionString(azurite.connectionString).generateAccountSasUrl(
    undefined,
    AccountSASPermissions.parse('rwdl'),
  );
  const withKey = await newInstallation(SQLITE_LOCAL, { ...container, REDIRECT_DOWNLOADS_FROM: '1' });
  const env = {
    ...withKey,
    AZURE_CONNECTION_STRING: `BlobEndpoint=${azurite.url}/tests;SharedAccessSignature=${sas.split('?')[1]}`,
  };
  await using service = await startService(env);
  const { url } = await (await service.person()).upload('a.txt', 'text');
  expect([await statusOf(url), String(await download(url))]).toEqual([200, 'text']);
  const { code, out } = await cli(env, ['stores', 'check']);
  expect([code, out]).toEqual([1, expect.stringMatching(/ok +delete\nFAILED +sign redirects.*AccountKey/)]);
  expect((await cli(withKey, ['stores', 'check'])).code).toBe(0);
});
