// Every route, called by those who should and should not get through. A new route needs a row here.

import { beforeAll, expect, test } from 'bun:test';
import sharp from 'sharp';
import { newApp } from '../support/apps.ts';
import { formOf, json, signIn } from '../support/client.ts';
import { presign, stage } from '../support/direct.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';

const CALLERS = [
  'a stranger',
  'a customer',
  'another member',
  'another organisation',
  'a read-only app',
  'its owner',
];
const OK = 'ok';
const SIGN_IN = 'sign in';

// What each of the callers gets, in their order. The last shows that the call itself is sound.
const everyone = (status) => Array(6).fill(status);
const READ_OWN = [401, OK, OK, OK, OK, OK];
const WRITE_OWN = [401, OK, OK, OK, 403, OK];
const READ_FILE = [401, 404, 404, 404, OK, OK];
const CHANGE_FILE = [401, 404, 404, 404, 403, OK];
const STAFF_READ = [401, 403, OK, OK, OK, OK];
const STAFF_WRITE = [401, 403, OK, OK, 403, OK];
const READ_PRODUCT = [401, 403, OK, 404, OK, OK];
const CHANGE_PRODUCT = [401, 403, OK, 404, 403, OK];
const READ_RECORD = [401, 403, 404, 404, OK, OK];
const CHANGE_RECORD = [401, 403, 404, 404, 403, OK];
const ADMIN = [401, 403, 403, OK, 403, OK];
const ADMIN_THING = [401, 403, 403, 404, 403, OK];
const OWN_PAGE = [SIGN_IN, OK, OK, OK, SIGN_IN, OK];
const STAFF_PAGE = [SIGN_IN, 403, OK, OK, SIGN_IN, OK];
const ADMIN_PAGE = [SIGN_IN, 403, 403, OK, 403, OK];
const BY_SESSION = [401, OK, OK, OK, 401, OK];

const TUS = {
  'tus-resumable': '1.0.0',
  'content-type': 'application/offset+octet-stream',
  'upload-offset': '0',
  'upload-length': '1',
};
const { 'upload-length': _, ...TUS_PATCH } = TUS;
const LIST = '/api/attachments/order/{order}/order_delivery';
const name = () => ({ name: `n${crypto.randomUUID()}` });
const file = () => formOf('a.txt', 'a');

/** By route: the outcomes, then the path with `{things}` of the owner's, the body, and headers. */
const TABLE = {
  'GET /': [everyone(303)],
  'GET /health': [everyone(OK)],
  'GET /.well-known/oauth-authorization-server': [everyone(OK)],
  'GET /api/origin': [everyone(OK)],
  'GET /api/openapi.json': [everyone(OK)],
  'GET /api/docs': [everyone(OK)],
  'POST /oauth/token': [everyone(401), '', { grant_type: 'client_credentials' }],
  'GET /setup': [everyone(404)],
  'POST /setup': [everyone(404), '', { email: 'a@example.com', password: 'long enough' }],
  'GET /join': [everyone(404)],
  'POST /join': [everyone(404), '', { password: 'long enough' }],
  'GET /sign-in': [[OK, 303, 303, 303, OK, 303]],
  'POST /sign-in': [everyone(SIGN_IN), '', {}],
  'POST /sign-out': [everyone(403), '', {}, { origin: 'https://elsewhere.example' }],
  'GET /s/:token': [everyone(OK), '/s/{shareToken}'],
  'POST /s/:token': [everyone(OK), '/s/{shareToken}'],
  'GET /s/:token/unlock': [everyone(303), '/s/{shareToken}/unlock'],
  'POST /s/:token/unlock': [everyone(303), '/s/{shareToken}/unlock'],
  'GET /s/:token/files/:id/:name': [everyone(OK), '/s/{shareToken}/files/{asset}/download'],
  'GET /s/:token/zip': [everyone(OK), '/s/{galleryToken}/zip'],
  'POST /s/:token/uploads': [everyone(OK), '/s/{galleryToken}/uploads', file],
  'GET /shares': [OWN_PAGE],
  'GET /p/:id': [everyone(404), '/p/{product}'],

  'POST /api/uploads': [WRITE_OWN, '', file],
  // Whoever may upload gets as far as the check of the URL.
  'POST /api/uploads/url': [[401, 422, 422, 422, 403, 422], '', { url: 'not a URL' }],
  'GET /api/uploads/limits': [WRITE_OWN],
  'POST /api/uploads/presign': [WRITE_OWN, '', { filename: 'a', size: 1 }],
  'POST /api/uploads/complete': [CHANGE_FILE, '', { key: '{staged}' }],
  'GET /api/uploads/:key/parts': [CHANGE_FILE, '/api/uploads/{upload}/parts'],
  'POST /api/uploads/:key/urls': [CHANGE_FILE, '/api/uploads/{upload}/urls', {}],
  'DELETE /api/uploads/:key': [CHANGE_FILE, '/api/uploads/{upload}'],
  'PUT /api/uploads/:key/parts/:number': [everyone(403), '/api/uploads/{upload}/parts/1', 'a'],
  'OPTIONS /api/uploads/tus': [everyone(OK)],
  'OPTIONS /api/uploads/tus/:key': [everyone(OK), '/api/uploads/tus/{tus}'],
  'POST /api/uploads/tus': [WRITE_OWN, '', 'a', TUS],
  'HEAD /api/uploads/tus/:key': [CHANGE_FILE, '/api/uploads/tus/{tus}', undefined, TUS],
  'PATCH /api/uploads/tus/:key': [CHANGE_FILE, '/api/uploads/tus/{tus}', 'a', TUS_PATCH],
  'POST /api/uploads/tus/:key': [
    CHANGE_FILE,
    '/api/uploads/tus/{tus}',
    'a',
    { ...TUS_PATCH, 'x-http-method-override': 'PATCH' },
  ],
  'DELETE /api/uploads/tus/:key': [CHANGE_FILE, '/api/uploads/tus/{tus}', undefined, TUS],

  'GET /api/assets': [READ_OWN],
  'GET /api/files/stat': [READ_FILE, '/api/files/stat?path={folder}a.txt'],
  'GET /api/assets/:id': [READ_FILE],
  'PATCH /api/assets/:id': [CHANGE_FILE, '', { title: 't' }],
  'DELETE /api/assets/:id': [CHANGE_FILE],
  'POST /api/assets/:id/restore': [CHANGE_FILE],
  'POST /api/assets/:id/move': [CHANGE_FILE, '', { path: 'moved.txt' }],
  'POST /api/assets/:id/copy': [CHANGE_FILE],
  'POST /api/assets/:id/lock': [CHANGE_FILE],
  'POST /api/assets/:id/unlock': [CHANGE_FILE],
  'GET /api/assets/:id/uses': [READ_FILE],
  'POST /api/assets/:id/favicons': [READ_FILE, '/api/assets/{image}/favicons'],
  'PUT /api/assets/:id/edit': [CHANGE_FILE, '/api/assets/{image}/edit', { rotate: 90 }],
  'DELETE /api/assets/:id/edit': [CHANGE_FILE, '/api/assets/{image}/edit'],
  'GET /api/presets': [STAFF_READ],
  'GET /api/presets/:name': [READ_PRODUCT, '/api/presets/{preset}'],
  'PUT /api/presets/:name': [ADMIN, '/api/presets/banner', { transform: { w: 10 } }],
  'DELETE /api/presets/:name': [ADMIN_THING, '/api/presets/{preset}'],
  'POST /api/assets/:id/sign': [READ_FILE, '', {}],
  'POST /api/assets/:id/scan': [[401, 403, 403, 404, 403, 409]],
  'GET /api/assets/:id/content': [READ_FILE],
  'PUT /api/assets/:id/content': [CHANGE_FILE, '', 'b'],
  'POST /api/assets/:id/append': [CHANGE_FILE, '', 'b'],
  'POST /api/assets/:id/prepend': [CHANGE_FILE, '', 'b'],
  'GET /api/assets/:id/versions': [READ_FILE],
  'POST /api/assets/:id/versions/:version/restore': [
    CHANGE_FILE,
    '/api/assets/{replaced}/versions/1/restore',
  ],
  'GET /api/assets/:id/shares': [READ_FILE],
  'POST /api/assets/:id/shares': [CHANGE_FILE, '', {}],
  'DELETE /api/assets/:id/shares/:shareId': [CHANGE_FILE, '/api/assets/{asset}/shares/{share}'],
  'GET /api/shares': [READ_OWN],
  'POST /api/shares': [CHANGE_FILE, '', { ids: ['{asset}'] }],
  'DELETE /api/shares/:id': [CHANGE_FILE, '/api/shares/{gallery}'],
  'POST /api/assets/bulk': [
    [401, 'refused', 'refused', 'refused', 403, OK],
    '',
    { action: 'publish', ids: ['{asset}'] },
  ],
  'GET /api/assets/summaries': [READ_OWN],
  'GET /api/assets/tags': [READ_OWN],
  'POST /api/assets/lookup': [READ_OWN, '', { ids: ['{asset}'] }],
  'POST /api/assets/zip': [READ_FILE, '', { ids: ['{asset}'] }],
  'DELETE /api/trash': [WRITE_OWN],
  'GET /api/quarantine': [READ_OWN],
  'GET /api/folders': [READ_OWN],
  'POST /api/folders': [WRITE_OWN, '', { path: 'new' }],
  'POST /api/folders/move': [CHANGE_FILE, '', { path: '{folder}', to: 'there' }],
  'POST /api/folders/restore': [CHANGE_FILE, '', { path: '{folder}' }],
  'DELETE /api/folders': [CHANGE_FILE, '/api/folders?path={folder}'],

  'GET /api/products': [STAFF_READ],
  'POST /api/products': [STAFF_WRITE, '', name],
  'POST /api/products/import': [STAFF_WRITE, '', 'SKU,Name'],
  'GET /api/products/imports/:id': [STAFF_READ, '/api/products/imports/{product}'],
  'GET /api/products/export': [STAFF_READ],
  'GET /api/products/export/summary': [STAFF_READ],
  'POST /api/products/match': [STAFF_READ, '', { filenames: [] }],
  'POST /api/products/bulk': [
    [401, 403, OK, 'refused', 403, OK],
    '',
    { action: 'unpublish', ids: ['{product}'] },
  ],
  'POST /api/products/originals': [STAFF_READ, '', { ids: [] }],
  'GET /api/products/:id': [READ_PRODUCT, '/api/products/{product}'],
  'PATCH /api/products/:id': [CHANGE_PRODUCT, '/api/products/{product}', name],
  'DELETE /api/products/:id': [CHANGE_PRODUCT, '/api/products/{product}'],
  'POST /api/products/:id/images': [CHANGE_RECORD, '/api/products/{product}/images', { assetId: '{image}' }],
  'PUT /api/products/:id/images/order': [CHANGE_PRODUCT, '/api/products/{product}/images/order', { ids: [] }],
  'PATCH /api/products/:id/images/:imageId': [
    CHANGE_PRODUCT,
    '/api/products/{product}/images/{picture}',
    { alt: 'a' },
  ],
  'DELETE /api/products/:id/images/:imageId': [CHANGE_PRODUCT, '/api/products/{product}/images/{picture}'],

  'GET /api/attachments/:objectType/:objectId/:tag': [[401, 403, 'empty', 'empty', OK, OK], LIST],
  'PUT /api/attachments/:objectType/:objectId/:tag': [
    [401, 403, 403, 404, 403, OK],
    LIST,
    { assetIds: ['{asset}'] },
  ],
  'POST /api/attachments/:objectType/:objectId/:tag': [
    [401, 403, 403, 404, 403, OK],
    LIST,
    { assetIds: ['{asset}'] },
  ],
  'DELETE /api/attachments/:objectType/:objectId/:tag': [ADMIN, LIST],
  'GET /api/attachments/:objectType/:objectId': [
    [401, 403, 'empty', 'empty', OK, OK],
    '/api/attachments/order/{order}',
  ],
  'DELETE /api/attachments/:objectType/:objectId': [ADMIN, '/api/attachments/order/{order}'],
  'GET /api/attachment-tags': [STAFF_READ],
  'PUT /api/attachment-tags/:name': [ADMIN, '/api/attachment-tags/own', {}],
  'DELETE /api/attachment-tags/:name': [ADMIN, '/api/attachment-tags/avatar'],

  'GET /api/packages': [STAFF_READ],
  'POST /api/packages': [STAFF_WRITE, '', name],
  'GET /api/packages/:id': [READ_RECORD, '/api/packages/{pack}'],
  'PATCH /api/packages/:id': [CHANGE_RECORD, '/api/packages/{pack}', name],
  'DELETE /api/packages/:id': [CHANGE_RECORD, '/api/packages/{pack}'],
  'POST /api/packages/:id/requirements': [CHANGE_RECORD, '/api/packages/{pack}/requirements', name],
  'PATCH /api/packages/:id/requirements/:part': [
    CHANGE_RECORD,
    '/api/packages/{pack}/requirements/{requirement}',
    name,
  ],
  'DELETE /api/packages/:id/requirements/:part': [
    CHANGE_RECORD,
    '/api/packages/{pack}/requirements/{requirement}',
  ],
  'POST /api/packages/:id/documents': [CHANGE_RECORD, '/api/packages/{pack}/documents', file],
  'PATCH /api/packages/:id/documents/:part': [
    CHANGE_RECORD,
    '/api/packages/{pack}/documents/{document}',
    { requirementId: null },
  ],
  'DELETE /api/packages/:id/documents/:part': [CHANGE_RECORD, '/api/packages/{pack}/documents/{document}'],
  'POST /api/packages/:id/archives': [CHANGE_RECORD, '/api/packages/{pack}/archives'],

  'PATCH /api/account': [BY_SESSION, '', name],
  'POST /api/account/password': [[401, 422, 422, 422, 401, 422], '', { currentPassword: '', password: '' }],
  'POST /api/session': [everyone(422), '', { email: 'nobody', password: '' }],
  'GET /api/keys': [BY_SESSION],
  'POST /api/keys': [BY_SESSION, '', name],
  'DELETE /api/keys/:id': [[401, 404, 404, 404, 401, OK], '/api/keys/{key}'],
  'GET /api/usage': [READ_OWN],
  'GET /api/storage/driver': [READ_OWN],
  'POST /api/tokens': [[401, 403, 403, 403, OK, 403], '', { folder: 'a' }],
  'GET /api/users': [ADMIN],
  'GET /api/users/:id': [ADMIN_THING, '/api/users/{user}'],
  'PATCH /api/users/:id': [ADMIN_THING, '/api/users/{user}', { plan: 'pro' }],
  'DELETE /api/users/:id': [ADMIN_THING, '/api/users/{user}'],
  'POST /api/users/:id/password-reset': [ADMIN_THING, '/api/users/{user}/password-reset'],
  'GET /api/invitations': [ADMIN],
  'POST /api/invitations': [ADMIN],
  'DELETE /api/invitations/:id': [ADMIN_THING, '/api/invitations/{invitation}'],
  'GET /api/buckets': [STAFF_READ],
  'POST /api/buckets': [ADMIN, '', name],
  'GET /api/buckets/:name': [READ_PRODUCT, '/api/buckets/{bucket}'],
  'PATCH /api/buckets/:name': [ADMIN_THING, '/api/buckets/{bucket}', {}],
  'DELETE /api/buckets/:name': [ADMIN_THING, '/api/buckets/{bucket}'],
  'GET /api/plans': [ADMIN],
  'POST /api/plans': [ADMIN, '', name],
  'GET /api/plans/:name': [ADMIN_THING, '/api/plans/{plan}'],
  'PATCH /api/plans/:name': [ADMIN_THING, '/api/plans/{plan}', {}],
  'DELETE /api/plans/:name': [ADMIN_THING, '/api/plans/{plan}'],
  'GET /api/s3-keys': [BY_SESSION],
  'POST /api/s3-keys': [BY_SESSION, '', name],
  'DELETE /api/s3-keys/:id': [[401, 404, 404, 404, 401, OK], '/api/s3-keys/{s3Key}'],
  'GET /api/apps/:id/s3-keys': [ADMIN_THING, '/api/apps/{app}/s3-keys'],
  'POST /api/apps/:id/s3-keys': [ADMIN_THING, '/api/apps/{app}/s3-keys', name],
  'DELETE /api/apps/:id/s3-keys/:keyId': [ADMIN_THING, '/api/apps/{app}/s3-keys/{appS3Key}'],
  'GET /api/apps': [ADMIN],
  'POST /api/apps': [ADMIN, '', name],
  'GET /api/apps/:id': [ADMIN_THING, '/api/apps/{app}'],
  'PATCH /api/apps/:id': [ADMIN_THING, '/api/apps/{app}', name],
  'POST /api/apps/:id/secret': [ADMIN_THING, '/api/apps/{app}/secret'],
  'DELETE /api/apps/:id': [ADMIN_THING, '/api/apps/{app}'],
  'GET /api/webhooks': [ADMIN],
  'POST /api/webhooks': [ADMIN, '', { url: '{receiver}', events: ['asset.quarantined'] }],
  'GET /api/webhooks/:id': [ADMIN_THING, '/api/webhooks/{webhook}'],
  'PATCH /api/webhooks/:id': [ADMIN_THING, '/api/webhooks/{webhook}', {}],
  'DELETE /api/webhooks/:id': [ADMIN_THING, '/api/webhooks/{webhook}'],
  'GET /api/webhooks/:id/deliveries': [ADMIN_THING, '/api/webhooks/{webhook}/deliveries'],
  'POST /api/webhooks/:id/deliveries/:deliveryId/retry': [
    ADMIN_THING,
    '/api/webhooks/{webhook}/deliveries/{delivery}/retry',
  ],
  'GET /api/audit': [ADMIN],
  'GET /api/status': [ADMIN],
  'POST /api/jobs/:id/retry': [[401, 403, 403, 403, 403, 404]],
  'GET /metrics': [[401, 403, 403, 403, 403, OK]],

  'GET /uploads': [OWN_PAGE],
  'GET /profile': [OWN_PAGE],
  'GET /admin': [[SIGN_IN, 403, 403, 303, 403, 303]],
  'GET /admin/presets': [ADMIN_PAGE],
  'GET /settings': [everyone(303)],
  'GET /keys': [OWN_PAGE],
  'GET /products': [STAFF_PAGE],
  'GET /products/import': [STAFF_PAGE],
  'GET /products/:id': [[SIGN_IN, 403, OK, 404, SIGN_IN, OK], '/products/{product}'],
  'GET /packages': [STAFF_PAGE],
  'GET /packages/:id': [[SIGN_IN, 403, 404, 404, SIGN_IN, OK], '/packages/{pack}'],
  'GET /tags': [[SIGN_IN, 403, 403, OK, SIGN_IN, OK]],
  'GET /status': [ADMIN_PAGE],
  'GET /admin/people': [ADMIN_PAGE],
  'GET /admin/plans': [ADMIN_PAGE],
  'GET /admin/buckets': [ADMIN_PAGE],
  'GET /admin/apps': [ADMIN_PAGE],
  'GET /admin/webhooks': [ADMIN_PAGE],
  'GET /admin/webhooks/:id': [[SIGN_IN, 403, 403, 404, 403, OK], '/admin/webhooks/{webhook}'],
  'GET /admin/protection': [ADMIN_PAGE],
  'GET /admin/audit': [ADMIN_PAGE],
};

const pixel = await sharp({ create: { width: 8, height: 8, channels: 3, background: 'red' } })
  .png()
  .toBuffer();

/** Makes the owner's things as a row asks for them, each once. */
function thingsOf(service, owner) {
  const idOf = async (path, body = name()) => (await owner.create(path, body)).id;
  const made = {};
  const get = (thing) => {
    made[thing] ??= makers[thing]();
    return made[thing];
  };
  const makers = {
    receiver: () => `${service.url}/health`,
    asset: async () => (await owner.upload('a.txt', 'a')).id,
    image: async () => (await owner.upload('a.png', pixel)).id,
    folder: async () => (await owner.upload('a.txt', 'a', { path: `${name().name}/` })).path.slice(0, -5),
    replaced: async () =>
      (await json(owner.send('PUT', `/api/assets/${await get('asset')}/content`, 'b'))).id,
    share: async () => idOf(`/api/assets/${await get('asset')}/shares`, {}),
    gallery: async () => idOf('/api/shares', { folder: await get('folder') }),
    galleryToken: async () =>
      (await owner.create('/api/shares', { folder: await get('folder'), upload: {} })).url.split('/').at(-1),
    shareToken: async () =>
      (await owner.create(`/api/assets/${await get('asset')}/shares`, {})).url.split('/').at(-1),
    upload: async () => (await presign(owner, { size: 1 })).key,
    staged: async () => (await stage(owner, Buffer.from('a'))).key,
    tus: async () =>
      (
        await owner.send('POST', '/api/uploads/tus', undefined, {
          'tus-resumable': '1.0.0',
          'upload-length': '1',
        })
      ).headers
        .get('location')
        .split('/')
        .at(-1),
    product: () => idOf('/api/products'),
    picture: async () =>
      idOf(`/api/products/${await get('product')}/images`, { assetId: await get('image') }),
    async order() {
      const id = crypto.randomUUID();
      await json(owner.send('PUT', LIST.replace('{order}', id), { assetIds: [await get('asset')] }));
      return id;
    },
    pack: () => idOf('/api/packages'),
    requirement: async () => idOf(`/api/packages/${await get('pack')}/requirements`),
    document: async () => idOf(`/api/packages/${await get('pack')}/documents`, file()),
    key: () => idOf('/api/keys'),
    user: async () =>
      (await service.person({ role: 'member', organisation: service.admin.organisation })).actor.userId,
    invitation: () => idOf('/api/invitations', {}),
    bucket: () => idOf('/api/buckets'),
    plan: async () => (await owner.create('/api/plans', name())).name,
    preset: async () =>
      (await json(owner.send('PUT', `/api/presets/${name().name}`, { transform: { w: 10 } }))).name,
    app: () => idOf('/api/apps'),
    s3Key: () => idOf('/api/s3-keys'),
    appS3Key: async () => idOf(`/api/apps/${await get('app')}/s3-keys`),
    webhook: async () => idOf('/api/webhooks', { url: await get('receiver'), events: ['folder.trashed'] }),
    async delivery() {
      const webhook = await get('webhook');
      await owner.delete(`/api/folders?path=${await get('folder')}`);
      return (await owner.get(`/api/webhooks/${webhook}/deliveries`)).items[0].id;
    },
  };
  return async (template) => {
    let text = template;
    for (const [placeholder, thing] of template.matchAll(/\{(\w+)\}/g))
      text = text.replace(placeholder, await get(thing));
    return text;
  };
}

async function outcomeOf(response, expected) {
  const text = await response.text();
  if (response.headers.get('location')?.startsWith('/sign-in')) return SIGN_IN;
  if (!response.ok) return response.status;
  if (text.startsWith('{"done":[],')) return 'refused';
  return expected.includes('empty') && text.startsWith('{"items":[]') ? 'empty' : OK;
}

onStacks('access to each route', (stack) => {
  const service = useService(stack, { WEBHOOKS_ALLOW_PRIVATE: 'true' });
  let callers;

  beforeAll(async () => {
    const { admin, url, stranger } = service;
    const { organisation } = admin;
    const session = async (person) => signIn(url, (await person).email);
    callers = [
      stranger,
      await session(service.person({ role: 'customer', organisation })),
      await session(service.person({ role: 'member', organisation })),
      await session(service.person()),
      await newApp(service, admin, { scopes: ['read'] }),
      await session(admin),
    ];
  });

  test('has a row in the table', () => {
    const routes = service.routes.map(({ method, path }) => `${method} ${path}`);
    expect(routes.sort()).toEqual(Object.keys(TABLE).sort());
  });

  test.each(Object.keys(TABLE))('%s', async (route) => {
    const [method, pattern] = route.split(' ');
    const [expected, path, given, headers] = TABLE[route];
    const outcomes = [];
    let fill = thingsOf(service, callers.at(-1));
    for (const caller of callers) {
      const template = typeof given === 'function' ? given() : given;
      const body =
        template?.constructor === Object ? JSON.parse(await fill(JSON.stringify(template))) : template;
      const response = await caller.send(
        method,
        await fill(path || pattern.replace(':id', '{asset}')),
        body,
        headers,
      );
      outcomes.push(await outcomeOf(response, expected));
      if (response.ok && method === 'DELETE') fill = thingsOf(service, callers.at(-1));
    }
    const byCaller = (list) => Object.fromEntries(CALLERS.map((caller, at) => [caller, list[at]]));
    expect(byCaller(outcomes)).toEqual(byCaller(expected));
  });
});
