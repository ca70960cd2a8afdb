import { clientOf, json } from './client.ts';

export const bearer = (url, token) => clientOf(url, { authorization: `Bearer ${token}` });

export const tryToken = (url, { clientId, clientSecret }, more) =>
  fetch(`${url}/oauth/token`, {
    method: 'POST',
    body: new URLSearchParams({
      grant_type: 'client_credentials',
      client_id: clientId,
      client_secret: clientSecret,
      ...more,
    }),
  });

/** A new app of the admin's organisation, and a client that holds its token. */
export async function newApp({ url }, admin, fields) {
  const app = await admin.create('/api/apps', { name: 'Shop', ...fields });
  return { ...bearer(url, (await json(tryToken(url, app))).access_token), app };
}
