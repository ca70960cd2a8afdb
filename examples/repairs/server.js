// A shop takes repair requests with a photo. The photo goes from the browser to Stowage, and never through here.
// CLIENT_ID=… CLIENT_SECRET=… node server.js, with Stowage started with ALLOWED_ORIGINS=http://127.0.0.1:4000
import { randomUUID } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { createClient, StowageError } from 'stowage/client';

const {
  STOWAGE_URL: url = 'http://127.0.0.1:3000',
  CLIENT_ID: clientId,
  CLIENT_SECRET: clientSecret,
  PORT = '4000',
} = process.env;
const stowage = createClient({ url, clientId, clientSecret });

/** @type {{ id: string, visitor: string, problem: string }[]} A real app has a table for these, and a sign-in. */
const repairs = [];

/** @param {string} objectId */
const photosOf = (objectId) => ({ objectType: 'repair', objectId, tag: 'chat_attachment' });

/** @type {Record<string, (visitor: string, request: import('node:http').IncomingMessage) => Promise<unknown>>} */
const routes = {
  'POST /token': async (visitor) => ({
    url,
    ...(await stowage.createUserToken({ folder: `visitors/${visitor}`, scopes: ['write'] })),
  }),

  async 'POST /repairs'(visitor, request) {
    const { problem, assetId } = /** @type {{ problem: string, assetId: string }} */ (await json(request));
    // The id comes from the browser, so make sure that the file is this visitor's.
    if (!(await stowage.assets.get(assetId)).path.startsWith(`visitors/${visitor}/`))
      throw new StowageError(403, 'not_yours', 'That photo is not yours.');
    const repair = { id: randomUUID(), visitor, problem: String(problem) };
    await stowage.attachments.append(photosOf(repair.id), [assetId]);
    repairs.push(repair);
    return repair;
  },

  'GET /repairs': (visitor) =>
    Promise.all(
      repairs
        .filter((repair) => repair.visitor === visitor)
        .map(async ({ id, problem }) => ({ problem, photos: await stowage.attachments.list(photosOf(id)) })),
    ),
};

const files = new Map([
  ['/', { type: 'text/html; charset=utf-8', path: new URL('index.html', import.meta.url) }],
  [
    '/stowage.js',
    {
      type: 'text/javascript',
      path: new URL('dist/client/index.js', import.meta.resolve('stowage/package.json')),
    },
  ],
]);

createServer(async (request, response) => {
  const visitor = /\bvisitor=([\da-f-]{36})/.exec(request.headers.cookie ?? '')?.[1] ?? randomUUID();
  response.setHeader('set-cookie', `visitor=${visitor}; HttpOnly; SameSite=Strict`);
  const [file, route] = [files.get(request.url ?? ''), routes[`${request.method} ${request.url}`]];
  try {
    const body = file ? await readFile(file.path) : route && JSON.stringify(await route(visitor, request));
    response.writeHead(body ? 200 : 404, { 'content-type': file?.type ?? 'application/json' }).end(body);
  } catch (error) {
    const isRefusal = error instanceof StowageError && error.status >= 400;
    response.writeHead(isRefusal ? error.status : 500, { 'content-type': 'text/plain' }).end(String(error));
  }
}).listen(Number(PORT), '127.0.0.1', () => console.log(`Open http://127.0.0.1:${PORT}`));
