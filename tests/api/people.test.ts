import { expect, test } from 'bun:test';
import { download, json, PASSWORD, problem, signIn, statusOf } from '../support/client.ts';
import { complete, stage } from '../support/direct.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';

onStacks('people', (stack) => {
  const service = useService(stack);
  const colleague = (role) => service.person({ role, organisation: service.admin.organisation });

  test('join by a link that works once, also when two race for it', async () => {
    const { admin, stranger, url } = service;
    const invitation = await admin.create('/api/invitations', { role: 'customer', plan: 'pro' });
    expect((await admin.get('/api/invitations')).items.map(({ id }) => id)).toEqual([invitation.id]);
    await Promise.all(
      ['a', 'b'].map((who) =>
        stranger.send('POST', invitation.url, { email: `${who}@join.example`, password: PASSWORD }),
      ),
    );
    const { items } = await admin.get('/api/users?q=JOIN.example');
    expect(items).toMatchObject([{ role: 'customer', plan: 'pro' }]);
    await signIn(url, items[0].email);
    expect(await statusOf(invitation.url)).toBe(404);
  });

  test('cannot change the address or role of their invitation, nor use one that was withdrawn or expired', async () => {
    const { admin, stranger, db } = service;
    const invite = (email) => admin.create('/api/invitations', { email });
    const [kept, withdrawn, expired] = [
      await invite('Kept@example.com'),
      await invite('w@example.com'),
      await invite('e@example.com'),
    ];
    await admin.delete(`/api/invitations/${withdrawn.id}`);
    await db.updateTable('invitations').set({ expiresAt: new Date() }).where('id', '=', expired.id).execute();
    expect([await statusOf(withdrawn.url), await statusOf(expired.url)]).toEqual([404, 404]);
    await stranger.send('POST', kept.url, { password: 'short' });
    await stranger.send('POST', kept.url, { email: 'other@example.com', role: 'admin', password: PASSWORD });
    expect(await admin.get('/api/users/kept@example.com')).toMatchObject({ role: 'member' });
    await problem(admin.send('POST', '/api/invitations', { email: 'kept@example.com' }), 409, 'email_taken');
  });

  test('set a new password by a link, which ends their sessions', async () => {
    const { admin, stranger, url } = service;
    const { email } = await colleague('member');
    const session = await signIn(url, email);
    const reset = () => admin.create(`/api/users/${email}/password-reset`);
    const [older, link] = [await reset(), await reset()];
    expect(await statusOf(older.url)).toBe(404);
    await stranger.send('POST', link.url, { password: 'another password' });
    await problem(session.send('GET', '/api/assets'), 401, 'unauthenticated');
    await signIn(url, email, 'another password');
    await expect(signIn(url, email)).rejects.toThrow();
  });

  test('are shut out while locked, and keep their files', async () => {
    const { admin, url } = service;
    const member = await colleague('member');
    const session = await signIn(url, member.email);
    await member.upload('a.txt', 'a');
    await admin.patch(`/api/users/${member.email}`, { isLocked: true });
    await problem(member.send('GET', '/api/assets'), 401, 'account_locked');
    await problem(session.send('GET', '/api/assets'), 401, 'unauthenticated');
    await expect(signIn(url, member.email)).rejects.toThrow();
    await admin.patch(`/api/users/${member.email}`, { isLocked: false });
    expect(await member.assets()).toHaveLength(1);
  });

  test('always have an admin, also when two lock each other at once', async () => {
    const first = await service.person();
    await problem(first.send('PATCH', `/api/users/${first.email}`, { role: 'member' }), 409, 'last_admin');
    const second = await service.person({ organisation: first.organisation });
    const lock = (by, whom) => by.send('PATCH', `/api/users/${whom.email}`, { isLocked: true });
    expect(
      (await Promise.all([lock(first, second), lock(second, first)])).filter(({ ok }) => ok),
    ).toHaveLength(1);
  });

  test('who are customers have one folder, by every way in, and see nothing else', async () => {
    const { admin } = service;
    const [customer, other] = [await colleague('customer'), await colleague('customer')];
    const [home, foreign] = [customer, other].map(({ actor }) => `customers/${actor.userId}/`);
    const theirs = await other.upload('secret.txt', 'secret');
    await admin.upload('staff.txt', 'staff', { path: home });
    const asset = await customer.upload('a.txt', 'a', { path: `${foreign}secret.txt`, overwrite: true });
    const made = [
      asset,
      await customer.upload('b.txt', 'b', { path: `${home}docs/` }),
      await json(complete(customer, (await stage(customer, Buffer.from('c'))).key, { path: '/c.txt' }), 201),
      await customer.create(`/api/assets/${asset.id}/copy`, { path: 'copy.txt' }),
      await customer.patch(`/api/assets/${asset.id}`, { path: 'moved.txt' }),
    ];
    expect(made.map(({ path }) => path)).toEqual(
      [`${foreign}secret.txt`, 'docs/b.txt', 'c.txt', 'copy.txt', 'moved.txt'].map((path) => home + path),
    );
    expect((await json(customer.send('POST', '/api/folders/move', { path: 'docs', to: 'out' }))).path).toBe(
      `${home}out/`,
    );
    expect(String(await download(theirs.url))).toBe('secret');
    expect(await customer.assets()).toHaveLength(4);
    for (const query of ['q=secret', 'q=staff', `path=${foreign}`, `owner=${other.actor.userId}`])
      expect((await customer.get(`/api/assets?${query}`)).items).toEqual([]);
    expect((await customer.get('/api/folders')).items.map(({ name }) => name)).toEqual(['customers', 'out']);
  });
});

onStacks('a bucket', (stack) => {
  const service = useService(stack);

  test('that is made private stops its public URLs, and gives them back when made public', async () => {
    const { admin } = service;
    await admin.create('/api/buckets', { name: 'site', isPublic: true });
    const [shown, hidden] = [
      await admin.upload('a.txt', 'a', { bucket: 'site' }),
      await admin.upload('b.txt', 'b', { bucket: 'site', isPublic: false }),
    ];
    expect([shown.isPublic, hidden.isPublic, await statusOf(shown.url)]).toEqual([true, false, 200]);
    await admin.patch('/api/buckets/site', { isPublic: false });
    expect(await statusOf(shown.url)).toBe(404);
    const now = await admin.get(`/api/assets/${shown.id}`);
    expect([now.isPublic, await statusOf(now.url)]).toEqual([false, 200]);
    await problem(admin.tryUpload('c.txt', 'c', { bucket: 'site', isPublic: true }), 409, 'bucket_private');
    await problem(admin.send('PATCH', `/api/assets/${hidden.id}`, { isPublic: true }), 409, 'bucket_private');
    await admin.patch('/api/buckets/site', { isPublic: true });
    expect([await statusOf(shown.url), await statusOf(hidden.url.split('?')[0])]).toEqual([200, 404]);
  });

  test('holds its rules by the bytes, also when a form names it after the file', async () => {
    const { admin } = service;
    const pdf = '%PDF-1.4 broken';
    await admin.create('/api/buckets', {
      name: 'Verträge',
      allowedTypes: ['application/pdf'],
      blockedExtensions: ['.JS'],
      maxSize: 100,
    });
    const bucket = 'Verträge'.normalize('NFD');
    const asset = await admin.upload('scan.txt', pdf, { bucket });
    await problem(admin.tryUpload('a.pdf', 'only text', { bucket }), 415, 'type_not_allowed');
    await problem(admin.tryUpload('a.js', pdf, { bucket }), 415, 'extension_blocked');
    expect(
      (await problem(admin.tryUpload('a.pdf', pdf.repeat(9), { bucket }), 413, 'file_too_large')).detail,
    ).toContain('the bucket "Verträge"');
    await problem(
      admin.send('POST', '/api/uploads/presign', { filename: 'a.pdf', size: 101, bucket }),
      413,
      'file_too_large',
    );
    await problem(admin.send('PUT', `/api/assets/${asset.id}/content`, 'only text'), 415, 'type_not_allowed');
    await problem(
      admin.send('POST', `/api/assets/${asset.id}/move`, { path: 'a.js' }),
      415,
      'extension_blocked',
    );
    expect((await admin.get(`/api/buckets/${encodeURIComponent(bucket)}`)).blockedExtensions).toEqual(['js']);
  });

  test("is not held to the default bucket's rules, and goes only when it is empty", async () => {
    const admin = await service.person();
    await admin.patch('/api/buckets/default', { maxSize: 1, isPublic: false });
    await admin.create('/api/buckets', { name: 'big', isPublic: null });
    const asset = await admin.upload('a.txt', 'more than one byte', {
      bucket: 'big',
      isPublic: true,
      path: 'f/',
    });
    await admin.delete(`/api/assets/${asset.id}`);
    await problem(admin.send('DELETE', '/api/buckets/big'), 409, 'bucket_not_empty');
    await admin.purge(asset);
    await admin.delete('/api/buckets/big');
    await problem(admin.send('DELETE', '/api/buckets/default'), 409, 'bucket_fixed');
  });
});
