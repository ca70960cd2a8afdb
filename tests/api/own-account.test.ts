import { expect, test } from 'bun:test';
import { clientOf, json, PASSWORD, problem, signIn } from '../support/client.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';

const cookieOf = (response) =>
  response.headers
    .getSetCookie()
    .map((line) => line.split(';')[0])
    .join('; ');

onStacks("one's own account", (stack) => {
  const service = useService(stack);

  test('takes a new name from a session, and not from a key', async () => {
    const customer = await service.person({ role: 'customer', organisation: service.admin.organisation });
    const session = await signIn(service.url, customer.email);
    await json(session.send('PATCH', '/api/account', { name: ' Zoë ' }), 204);
    await problem(session.send('PATCH', '/api/account', { name: '' }), 422, 'invalid_field');
    await problem(customer.send('PATCH', '/api/account', { name: 'Key' }), 401, 'unauthenticated');
    expect(await service.admin.get(`/api/users/${customer.actor.userId}`)).toMatchObject({
      name: 'Zoë',
      role: 'customer',
    });
  });

  test('takes a new password only with the current one, and ends the other sessions', async () => {
    const { email, get } = await service.person({ role: 'member' });
    const [here, elsewhere] = [await signIn(service.url, email), await signIn(service.url, email)];
    const change = (currentPassword, password) =>
      here.send('POST', '/api/account/password', { currentPassword, password });
    expect((await problem(change('a guess', 'new password'), 422, 'wrong_credentials')).field).toBe(
      'currentPassword',
    );
    expect((await problem(change(PASSWORD, 'short'), 422, 'invalid_field')).field).toBe('password');

    const cookie = cookieOf(await change(PASSWORD, 'new password'));
    await clientOf(service.url, { cookie }).get('/api/keys');
    await problem(elsewhere.send('GET', '/api/keys'), 401, 'unauthenticated');
    await get('/api/assets');
    const start = (password, headers) =>
      service.stranger.send('POST', '/api/session', { email, password }, headers);
    await problem(start(PASSWORD), 422, 'wrong_credentials');
    await problem(
      start('new password', { origin: 'https://elsewhere.example' }),
      403,
      'cross_origin_request',
    );
    expect(cookieOf(await start('new password'))).toContain('session_token');
  });
});
