import { describe, expect, test } from 'bun:test';
import { PASSWORD, signIn } from '../support/client.ts';
import { photo } from '../support/images.ts';
import { useService } from '../support/service.ts';
import { SQLITE_LOCAL } from '../support/stacks.ts';

const pageIn = (html) =>
  JSON.parse(/<script data-page="app" type="application\/json">(.*?)<\/script>/s.exec(html)[1]);

describe('a page', () => {
  const service = useService(SQLITE_LOCAL);

  test('is whole before any script runs, with names as text', async () => {
    const name = '<!--<script><img src=x onerror=alert(1)>$&.jpg';
    const asset = await service.admin.upload(name, await photo(), { isPublic: true });
    const response = await (await signIn(service.url, service.admin.email)).send('GET', '/uploads');
    const html = await response.text();
    expect(response.headers.get('vary')).toContain('X-Inertia');
    expect(html).toContain(`srcset="${asset.variants.xs.url} 160w`);
    expect(html.replace(/title="[^"]*"/g, '')).not.toContain('<img src=x');
    expect(pageIn(html).props.assets.items[0].name).toBe(name);
    const script = await fetch(service.url + /<script type="module" src="([^"]+)"/.exec(html)[1]);
    expect([script.status, script.headers.get('content-type')]).toEqual([
      200,
      expect.stringContaining('javascript'),
    ]);
    expect(script.headers.get('cache-control')).toContain('max-age=31536000');
  });

  test('answers a visit with JSON, and a stale one with 409', async () => {
    const session = await signIn(service.url, service.admin.email);
    const { version } = pageIn(await (await session.send('GET', '/uploads')).text());
    const visit = (known) =>
      session.send('GET', '/keys?a=1', undefined, { 'x-inertia': 'true', 'x-inertia-version': known });
    expect(await (await visit(version)).json()).toMatchObject({
      component: 'accounts/Keys',
      url: '/keys?a=1',
    });
    const stale = await visit('old');
    expect([stale.status, stale.headers.get('x-inertia-location')]).toEqual([409, '/keys?a=1']);
  });

  test('sends a stranger to sign in and back, but never to another site', async () => {
    const away = await service.stranger.send('GET', '/keys');
    expect([away.status, away.headers.get('location')]).toEqual([303, '/sign-in?next=%2Fkeys']);
    const landing = async (next) => {
      const form = new URLSearchParams({ email: service.admin.email, password: PASSWORD });
      return (
        await service.stranger.send('POST', `/sign-in?next=${encodeURIComponent(next)}`, form)
      ).headers.get('location');
    };
    expect(await landing('/keys')).toBe('/keys');
    for (const next of ['//other.example', '/\\other.example', '/\t/other.example', 'https://other.example'])
      expect(await landing(next)).toBe('/uploads');
  });

  test('gets a refused form back as errors', async () => {
    const refused = await service.stranger.send('POST', '/sign-in', {
      email: service.admin.email,
      password: 'wrong',
    });
    expect([refused.status, refused.headers.get('location')]).toEqual([303, '/sign-in']);
    const shown = await service.stranger.send('GET', '/sign-in', undefined, {
      cookie: refused.headers.get('set-cookie').split(';')[0],
    });
    expect(pageIn(await shown.text()).props.errors).toEqual({
      form: 'The email address or the password is wrong.',
    });
    expect(shown.headers.get('set-cookie')).toContain('Max-Age=0');
  });

  test('that does not exist says so', async () => {
    const response = await service.stranger.send('GET', '/nowhere');
    expect([response.status, await response.text()]).toEqual([404, expect.stringContaining('Not found')]);
  });
});
