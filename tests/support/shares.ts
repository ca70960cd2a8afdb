import { expect } from 'bun:test';
import { clientOf } from './client.ts';

/** The cookies that a response sets, as a browser would send them back. */
export const cookiesFrom = (response) => ({
  cookie: response.headers
    .getSetCookie()
    .map((line) => line.split(';')[0])
    .join('; '),
});

/** Someone without an account who has a share link. Paths are relative to the link. */
export function visitorOf({ url }, headers = {}) {
  const send = (method, path = '', ...rest) => clientOf(url, headers).send(method, url + path, ...rest);
  return {
    send,
    status: async (path) => (await send('GET', path)).status,
    upload: (name, body) => send('POST', `/uploads?filename=${encodeURIComponent(name)}`, body),
    async page(query = '') {
      const response = await send('GET', query);
      expect(response.status).toBe(200);
      const [, page] = /<script data-page="app"[^>]*>(.*?)<\/script>/s.exec(await response.text());
      return JSON.parse(page).props;
    },
  };
}
