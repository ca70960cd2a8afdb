import { expect, test } from 'bun:test';
import * as schema from '../../src/features/_core/database/schema/postgresql.ts';
import { download, formOf, json, problem, statusOf } from '../support/client.ts';
import { stage } from '../support/direct.ts';
import { photo } from '../support/images.ts';
import { cli } from '../support/process.ts';
import { startService } from '../support/service.ts';
import { newInstallation, onStacks } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

async function tablesNaming({ db }, id) {
  const found = await Promise.all(
    Object.keys(schema).map(async (table) => [
      table,
      JSON.stringify(await db.selectFrom(table).selectAll().execute()),
    ]),
  );
  return found
    .filter(([table, rows]) => table !== 'blobLocations' && rows.includes(id))
    .map(([table]) => table);
}

async function fill(person, productId) {
  const avatar = await person.upload('avatar.jpg', await photo(), { temporary: true });
  await json(
    person.send('PUT', `/api/attachments/user/${person.actor.userId}/avatar`, { assetIds: [avatar.id] }),
  );
  const pack = await person.create('/api/packages', { name: 'Mine' });
  await person.create(`/api/packages/${pack.id}/documents`, formOf('doc.txt', 'document'));
  await person.create(`/api/packages/${pack.id}/archives`, undefined);
  await stage(person, Buffer.from('unfinished'));
  return {
    own: await person.upload('same.txt', 'same'),
    shown: await person.create(`/api/products/${productId}/images`, formOf('shown.jpg', await photo())),
  };
}

onStacks('removing', (stack) => {
  test('an account takes its rows and bytes, but not what others still use', async () => {
    await using service = await startService(await newInstallation(stack));
    const admin = await service.person();
    const member = await service.person({ role: 'member', organisation: admin.organisation });
    const product = await admin.create('/api/products', { name: 'Mug', published: true });
    const { own, shown } = await fill(member, product.id);
    const twin = await admin.upload('twin.txt', 'same');

    const path = `/api/users/${member.actor.userId}`;
    await problem(member.send('DELETE', path), 403, 'admin_only');
    await problem((await service.person()).send('DELETE', path), 404, 'user_not_found');
    await problem(admin.send('DELETE', `/api/users/${admin.actor.userId}`), 409, 'last_admin');
    await admin.delete(path);
    await problem(member.send('GET', '/api/assets'), 401, 'invalid_key');
    await eventually(async () =>
      expect(await tablesNaming(service, member.actor.userId)).toEqual(['auditEvents']),
    );
    expect((await admin.assets()).map(({ name }) => name).sort()).toEqual(['shown.jpg', 'twin.txt']);
    expect([await statusOf(own.url), await statusOf(shown.url), String(await download(twin.url))]).toEqual([
      404,
      200,
      'same',
    ]);
    await admin.delete(`/api/products/${product.id}`);
    await admin.delete('/api/trash');
    expect(await service.settled()).toHaveLength(1);
  });

  test("an organisation takes all that is its own, and nothing of another's", async () => {
    await using service = await startService(await newInstallation(stack));
    const [admin, outsider] = [await service.person(), await service.person()];
    const [member, early] = await Promise.all(
      [1, 2].map(() => service.person({ role: 'member', organisation: admin.organisation })),
    );
    const product = await admin.create('/api/products', { name: 'Mug' });
    for (const person of [admin, member, early]) await fill(person, product.id);
    await json(admin.send('PUT', '/api/attachment-tags/extra', {}));
    await service.app.status.recordUsage();
    const theirs = await outsider.upload('same.txt', 'same');

    expect(await cli(service.env, ['users', 'remove', early.email, '--yes'])).toMatchObject({
      code: 0,
      err: '',
    });
    expect(await tablesNaming(service, early.actor.userId)).toEqual(['auditEvents']);
    expect((await cli(service.env, ['organisations', 'remove', admin.organisation])).err).toContain('--yes');
    expect(await cli(service.env, ['organisations', 'remove', admin.organisation, '--yes'])).toMatchObject({
      code: 0,
      err: '',
    });
    expect(await tablesNaming(service, admin.actor.organisationId)).toEqual([]);
    expect([(await service.settled()).length, String(await download(theirs.url))]).toEqual([1, 'same']);
  });
});
