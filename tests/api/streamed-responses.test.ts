import { expect, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { sha256 } from '../support/direct.ts';
import { useService } from '../support/service.ts';
import { SQLITE_LOCAL } from '../support/stacks.ts';

const origin = 'https://shop.example';
const service = useService(SQLITE_LOCAL, { ALLOWED_ORIGINS: origin });

async function contentUrl(bytes) {
  const response = await service.admin.send('POST', '/api/uploads?filename=a.bin', bytes);
  return `${service.url}/api/assets/${(await response.json()).id}/content`;
}

test('a route streams a large file unchanged, although the disk driver reuses its buffer', async () => {
  const bytes = randomBytes(9 * 2 ** 20 + 7);
  const response = await fetch(await contentUrl(bytes), { headers: { ...service.admin.headers, origin } });
  expect(response.headers.get('access-control-allow-origin')).toBe(origin);
  expect(response.headers.get('content-length')).toBe(String(bytes.length));
  expect(sha256(await response.bytes())).toBe(sha256(bytes));
});

test("HEAD on a route that streams a file gives the file's length", async () => {
  const url = await contentUrl(randomBytes(1234));
  const response = await fetch(url, { method: 'HEAD', headers: service.admin.headers });
  expect([response.status, response.headers.get('content-length')]).toEqual([200, '1234']);
});
