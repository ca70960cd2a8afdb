// Fills an installation through the released API, and records what its users could then see.
import { expect } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { bearer, newApp } from '../support/apps.ts';
import { download, formOf, json, signIn } from '../support/client.ts';
import { sha256, stage } from '../support/direct.ts';
import { photo } from '../support/images.ts';

export const ADMIN = 'zoe@example.com';
export const OTHER_ADMIN = 'other@example.com';
export const SHARE_PASSWORD = 'sésame';
export const TUS = { 'tus-resumable': '1.0.0' };

const DAY = 86_400;

export const sendTusChunk = (person, location, offset, bytes) =>
  person.send('PATCH', location, bytes, {
    ...TUS,
    'upload-offset': String(offset),
    'content-type': 'application/offset+octet-stream',
  });

async function signInWithKey(url, email) {
  const session = await signIn(url, email);
  const { key } = await session.create('/api/keys', { name: 'Upgrade' });
  return { ...bearer(url, key), key, session };
}

async function fillLibrary(admin) {
  await admin.create('/api/buckets', { name: 'private', isPublic: false });
  await admin.create('/api/folders', { path: 'Empty/Büro/' });
  const image = await admin.upload('Zoë’s 写真.jpg', await photo(), { isPublic: true, path: 'Photos/2024/' });
  await admin.patch(`/api/assets/${image.id}`, {
    title: 'Two lines\u2028of text',
    alt: 'Four colours',
    tags: ['spring', 'été'],
    focalPoint: { x: 0.25, y: 1 },
    customMetadata: { snake_case: [1, null, { deep: true }] },
  });
  const privateImage = await admin.upload('scan.jpg', await photo(), { bucket: 'private' });
  await admin.upload('notes.txt', 'first draft');
  const notes = await admin.upload('notes.txt', 'second draft', { overwrite: true });
  const trashed = await admin.upload('old.txt', 'in the trash');
  await admin.delete(`/api/assets/${trashed.id}`);
  const empty = await admin.upload('empty', '');
  await json(admin.send('POST', `/api/assets/${empty.id}/lock`));
  return { image, privateImage, notes, trashed };
}

async function fillRecords(admin, image) {
  const product = await admin.create('/api/products', { name: 'Mug', sku: 'M-1', published: true });
  await admin.create(`/api/products/${product.id}/images`, { assetId: image.id, alt: 'A mug' });
  await json(
    admin.send('PUT', '/api/attachment-tags/cover', { types: ['image/jpeg'], visibility: 'unchanged' }),
  );
  await json(admin.send('PUT', '/api/attachments/article/1/cover', { assetIds: [image.id] }));
  const pack = await admin.create('/api/packages', { name: 'Order', requirements: ['Quote'] });
  // Large enough to span several encrypted chunks.
  const { asset: document } = await admin.create(
    `/api/packages/${pack.id}/documents`,
    formOf('quote.bin', randomBytes(300_000), { requirementId: pack.requirements[0].id }),
  );
  await admin.create(`/api/packages/${pack.id}/archives`);
  return { product, pack, document };
}

async function fillAccess(url, admin) {
  await admin.create('/api/plans', { name: 'studio', quota: 1_000_000 });
  // No test causes this event, so nothing is ever sent to the address.
  await admin.create('/api/webhooks', { url: `${url}/hook`, events: ['asset.quarantined'] });
  const invitation = await admin.create('/api/invitations', { role: 'member' });
  const app = await newApp({ url }, admin, { scopes: ['read', 'write'] });
  const { token } = await app.create('/api/tokens', { folder: 'users/7/', expires: 3600 });
  const endUser = bearer(url, token);
  await endUser.upload('mine.txt', 'from an end user');
  return { invitation, app, endUser };
}

async function beginUploads(admin) {
  const bytes = randomBytes(2000);
  const created = await admin.send('POST', '/api/uploads/tus', undefined, {
    ...TUS,
    'upload-length': String(bytes.length),
    'upload-metadata': `filename ${btoa('resumed.bin')}`,
  });
  const location = created.headers.get('location');
  expect((await sendTusChunk(admin, location, 0, bytes.subarray(0, 1200))).status).toBe(204);
  const presigned = await stage(admin, bytes, { filename: 'presigned.bin' });
  return { bytes, location, presigned };
}

/** Every file URL that a response contains. */
function fileUrls(value) {
  return JSON.stringify(value).match(/http:[^"]+\/storage\/[^"]+/g) ?? [];
}

export async function fill(url) {
  const [admin, other] = await Promise.all([ADMIN, OTHER_ADMIN].map((email) => signInWithKey(url, email)));
  const { image, privateImage, notes, trashed } = await fillLibrary(admin);
  const { product, pack, document } = await fillRecords(admin, image);
  const access = await fillAccess(url, admin);
  await other.upload('notes.txt', 'second draft');
  const share = await admin.create(`/api/assets/${notes.id}/shares`, { password: SHARE_PASSWORD });
  const unfinished = await beginUploads(admin);

  const paths = [
    ...['assets', 'assets?trashed=true', 'assets?q=zoe', 'assets?tag=spring', 'assets?bucket=private'],
    ...['folders', 'folders?path=Empty/', 'buckets', 'plans/studio', 'users', 'apps', 'webhooks'],
    ...['products', 'attachments/article/1', 'attachments/article/1/cover'],
    ...[`packages/${pack.id}`, `assets/${image.id}/uses`, 'audit?action=asset.trashed'],
    ...[`assets/${notes.id}/versions`, `assets/${notes.id}/shares`],
  ];
  const requests = [...paths.map((path) => [admin, `/api/${path}`]), [other, '/api/assets']];
  const views = await Promise.all(
    requests.map(async ([person, path]) => ({ person, path, body: await person.get(path) })),
  );

  const signed = await admin.sign(document, { expires: DAY, download: true });
  // A file in the trash is listed, but not served.
  const served = views.filter(({ path }) => !path.endsWith('trashed=true')).map(({ body }) => body);
  const files = new Map();
  for (const link of new Set(fileUrls([served, signed]))) files.set(link, sha256(await download(link)));
  expect(files.size).toBeGreaterThan(10);

  const transforms = [
    await admin.sign(image, { transform: { w: 50, h: 70 }, permanent: true }),
    await admin.sign(privateImage, { transform: { w: 50, h: 70 }, expires: DAY }),
  ].map((link) => link.url);
  return { admin, ...access, notes, trashed, document, product, share, unfinished, views, files, transforms };
}
