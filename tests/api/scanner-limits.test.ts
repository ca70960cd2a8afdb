import { describe, expect, spyOn, test } from 'bun:test';
import { crc32, deflateRawSync } from 'node:zlib';
import { makeZip } from 'client-zip';
import { zipDeflated } from '../../src/features/_core/scanner/probe.ts';
import { download, problem } from '../support/client.ts';
import { startClamd, VIRUS } from '../support/daemons.ts';
import { lacks } from '../support/needs.ts';
import { cli } from '../support/process.ts';
import { startService } from '../support/service.ts';
import { newInstallation, SQLITE_LOCAL } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

const DEBIAN = 'StreamMaxLength 25M\nMaxScanSize 100M\nMaxFileSize 25M\nMaxRecursion 16';
const [, MANUAL] = /```text\n(AlertExceedsMax[^`]+)```/.exec(await Bun.file('docs/protection.md').text());

function nested(depth) {
  let input = VIRUS;
  for (let level = 0; level < depth; level++) {
    const content = Buffer.from(input);
    input = zipDeflated(deflateRawSync(content), content.length, crc32(content));
  }
  return input;
}

function afterMegabytes(count) {
  const content = Buffer.concat([Buffer.alloc(count * 1e6, 1), Buffer.from(VIRUS)]);
  return zipDeflated(deflateRawSync(content, { level: 1 }), content.length, crc32(content));
}

describe.skipIf(lacks('clamd'))("the scanner's limits", () => {
  test("a lax clamd is reported, and the manual's settings catch what it passed", async () => {
    await using debian = await startClamd(undefined, DEBIAN);
    const env = await newInstallation(SQLITE_LOCAL, { CLAMD_ADDRESS: `127.0.0.1:${debian.port}` });
    await using service = await startService(env);
    const admin = await service.person();
    const text = async (path) => (await admin.send('GET', path)).text();
    const ordinary = await admin.upload(
      'fine.zip',
      await new Response(makeZip([{ name: 'a', input: 'fine' }])).bytes(),
    );
    const missed = [
      await admin.upload('deep.zip', nested(18)),
      await admin.upload('large.zip', afterMegabytes(30)),
    ];
    expect(missed.map(({ scan }) => scan.status)).toEqual(['clean', 'clean']);
    await eventually(() => expect(service.app.core.scanner.isLax).toBe(true));
    expect(await text('/admin/protection')).toContain('AlertExceedsMax yes');
    expect(await cli(env, ['scanner', 'check'])).toMatchObject({
      code: 1,
      err: expect.stringContaining('AlertExceedsMax yes'),
    });
    await debian[Symbol.asyncDispose]();
    expect(await text('/admin/protection')).toContain('could not be checked');

    {
      await using _alertsOnly = await startClamd(debian.port, `${DEBIAN}\nAlertExceedsMax yes`);
      const errors = [];
      const log = spyOn(service.app.core.log, 'error').mockImplementation((message) => errors.push(message));
      await service.app.protection.reportLaxScanner().finally(() => log.mockRestore());
      expect(errors).toEqual([expect.stringMatching(/too lax.*large file inside it.*MaxFileSize/)]);
    }

    await using _strict = await startClamd(debian.port, MANUAL);
    expect(await cli(env, ['scanner', 'rescan'])).toMatchObject({
      code: 0,
      out: expect.stringContaining('Scanned 3 files again, and put 2 in quarantine'),
    });
    for (const { url } of missed) await problem(fetch(url), 403, 'file_quarantined');
    await download(ordinary.url);
    expect((await admin.upload('huge.zip', afterMegabytes(110))).scan.status).toBe('unscannable');
    expect(await service.app.core.scanner.checkLimits()).toBeNull();
    expect(await text('/admin/protection')).not.toContain('needs attention');
  });
});
