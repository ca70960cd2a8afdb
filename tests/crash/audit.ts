import { expect } from 'bun:test';
import { download } from '../support/client.ts';
import { sha256 } from '../support/direct.ts';
import { cli, spawnService } from '../support/process.ts';
import { DataLoss } from './workload.ts';

const CLEAN = { missing: [], corrupt: [], strays: [] };

/** Starts the service once more, and compares what it has with what it acknowledged. Throws at any difference. */
export async function audit(env, { person, kept, purged, totals, verify }) {
  async function check() {
    const { out, err } = await cli(env, ['check', '--deep', '--json']);
    expect(out, err).toStartWith('{');
    const report = JSON.parse(out);
    if (report.missing.length + report.corrupt.length > 0)
      throw new DataLoss(
        `"check --deep" found ${report.missing.length} missing and ${report.corrupt.length} corrupt copies.`,
      );
    return report;
  }

  await using service = await spawnService(env);
  const beforeSweep = await check();
  for (const [id, hash] of kept) await verify(id, hash);
  expect(totals.verified).toBeGreaterThanOrEqual(totals.acknowledged);

  const present = await service.db.selectFrom('assets').select('id').execute();
  const returned = present.filter(({ id }) => purged.has(id));
  if (returned.length > 0) throw new DataLoss(`${returned.length} purged files came back.`);
  // What was committed but never acknowledged must be whole too.
  for (const { id } of present.filter(({ id }) => !kept.has(id))) {
    const { original } = await person.get(`/api/assets/${id}`);
    expect(sha256(await download(original.url))).toBe(original.sha256);
  }

  expect(beforeSweep).toEqual(CLEAN);
  const { staleWrites } = await service.app.maintenance.sweep(0);
  await service.settled();
  const afterSweep = await check();
  expect(afterSweep).toEqual(CLEAN);
  const { missing, corrupt, strays } = afterSweep;
  return {
    ...totals,
    staleWrites,
    lost: missing.length + corrupt.length,
    returned: returned.length,
    strays: strays.length,
  };
}
