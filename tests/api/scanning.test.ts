import { expect, test } from 'bun:test';
import { makeZip } from 'client-zip';
import sharp from 'sharp';
import { download, json, problem } from '../support/client.ts';
import { startClamd, VIRUS } from '../support/daemons.ts';
import { complete, stage } from '../support/direct.ts';
import { freePort } from '../support/servers.ts';
import { startService } from '../support/service.ts';
import { newInstallation, onStacks } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

const image = await sharp({ create: { width: 50, height: 50, channels: 3, background: 'red' } })
  .png()
  .toBuffer();

onStacks(
  'the virus scanner',
  (stack) => {
    const settingsFor = (port, more) =>
      newInstallation(stack, { CLAMD_ADDRESS: `127.0.0.1:${port}`, ...more });

    test('passes clean files, and keeps infected ones from every way out', async () => {
      await using clamd = await startClamd();
      await using service = await startService(await settingsFor(clamd.port));
      const admin = await service.person();
      const owner = await service.person({ role: 'member', organisation: admin.organisation });
      for (const bytes of [Buffer.alloc(0), Buffer.alloc(3e6, 'a'), image]) {
        const clean = await owner.upload('clean', bytes);
        expect([clean.scan.status, (await download(clean.original.url)).equals(bytes)]).toEqual([
          'clean',
          true,
        ]);
      }
      const zipped = Buffer.from(await new Response(makeZip([{ name: 'a', input: VIRUS }])).bytes());
      const bad = await owner.upload('bad.png', Buffer.concat([image, Buffer.from(VIRUS)]), {
        isPublic: true,
      });
      const direct = await json(complete(owner, (await stage(owner, zipped)).key), 201);
      expect(bad).toMatchObject({
        scan: { status: 'infected' },
        variants: {},
        warnings: [{ code: 'file_quarantined' }],
      });
      expect(bad.warnings[0].message).toContain('Stowage.Test');

      const path = `/api/assets/${bad.id}`;
      const pack = await owner.create('/api/packages', { name: 'p' });
      await owner.create(`/api/packages/${pack.id}/documents`, { assetId: bad.id });
      const copy = await owner.create(`${path}/copy`);
      await json(owner.send('PUT', `/api/assets/${copy.id}/content`, 'clean now'));
      const ways = [
        ...[bad.url, direct.url, (await owner.get(`/api/assets/${copy.id}/versions`)).items[0].url].map(
          (url) => fetch(url),
        ),
        owner.send('GET', `${path}/content`),
        owner.send('POST', `${path}/append`, 'a'),
        owner.send('POST', '/api/assets/zip', { ids: [bad.id] }),
        owner.send('POST', `/api/packages/${pack.id}/archives`),
      ];
      for (const way of ways) await problem(way, 403, 'file_quarantined');
      expect((await fetch((await owner.create(`${path}/shares`, {})).url, { method: 'POST' })).status).toBe(
        403,
      );
      expect((await owner.get('/api/quarantine')).items.map(({ id }) => id)).toEqual([direct.id, bad.id]);
      expect((await admin.get('/api/audit?action=asset.quarantined')).items).toHaveLength(2);
    });

    test('that is down lets nothing out and loses nothing, and catches up when it is back', async () => {
      const port = freePort();
      await using service = await startService(await settingsFor(port));
      const admin = await service.person();
      const [good, bad] = [
        await admin.upload('good.png', image, { isPublic: true }),
        await admin.upload('bad.txt', VIRUS),
      ];
      expect([good.scan.status, bad.scan.status]).toEqual(['pending', 'pending']);
      for (const url of [good.url, good.variants.xs.url, `${good.url}?w=32`, bad.url])
        await problem(fetch(url), 503, 'scanner_unavailable');
      await using _clamd = await startClamd(port);
      await eventually(async () =>
        expect((await admin.assets()).map(({ scan }) => scan.status)).toEqual(['infected', 'clean']),
      );
      await download(good.url);
      expect((await admin.get('/api/audit?action=asset.quarantined')).items).toMatchObject([
        { targetId: bad.id },
      ]);
    });

    test('never calls a file clean that is past its limit, and looks at those from before it', async () => {
      await using clamd = await startClamd(undefined, 'StreamMaxLength 1M');
      const env = await settingsFor(clamd.port, { CLAMD_MAX_SIZE: '5MiB' });
      let admin;
      let older;
      {
        await using service = await startService({ ...env, CLAMD_ADDRESS: '' });
        admin = await service.person();
        older = [
          await admin.upload('a', 'fine'),
          await admin.upload('b', VIRUS),
          await admin.upload('c', Buffer.alloc(6e6)),
        ];
        await admin.upload('unread', `${VIRUS}!`);
      }
      await using service = await startService(env);
      await download(older[0].url);
      for (const { url } of older.slice(1)) await problem(fetch(url), 403, 'file_quarantined');
      await problem(admin.tryUpload('large', Buffer.alloc(6e6)), 413, 'file_too_large');
      const tooLong = await admin.upload('long', Buffer.alloc(4e6));
      expect(tooLong.scan.status).toBe('unscannable');
      await service.app.protection.scanBacklog(new AbortController().signal);
      expect((await admin.get('/api/quarantine')).items.map(({ name }) => name)).toEqual([
        'long',
        'unread',
        'c',
        'b',
      ]);

      await clamd[Symbol.asyncDispose]();
      await using _roomier = await startClamd(clamd.port);
      expect((await json(admin.send('POST', `/api/assets/${tooLong.id}/scan`))).scan.status).toBe('clean');
      await download(tooLong.url);
    });
  },
  { needs: ['clamd'] },
);
