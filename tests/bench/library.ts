// Listing and searching at 100,000 and 1,000,000 assets, and the page under a drop of 2,000 files.
// The assets are written straight to the database and share one blob; the requests go through HTTP.
// BENCH_ONLY=drop skips them.
import { expect } from 'bun:test';
import { join } from 'node:path';
import { sql } from 'kysely';
import { toColumns } from '../../src/features/assets/repositories/assets.ts';
import { drop, hydrated, launchBrowser } from '../support/browser.ts';
import { PASSWORD } from '../support/client.ts';
import { lacks } from '../support/needs.ts';
import { spawnService } from '../support/process.ts';
import { newInstallation, POSTGRES_LOCAL, SQLITE_LOCAL, scratchFolder } from '../support/stacks.ts';
import { median, printHead, printRow } from './measure.ts';

const SIZES = [100_000, 1_000_000];
const BATCH = 500;
/** Each is in one name of a thousand. */
const word = (n) => `w${(n % 1000).toString(26).replace(/\d/g, (digit) => 'qrstuvwxyz'[digit])}z`;

async function seed(db, template, from, to) {
  for (let start = from; start < to; start += BATCH * 100) {
    await db.transaction().execute(async (trx) => {
      for (let first = start; first < Math.min(to, start + BATCH * 100); first += BATCH) {
        const rows = Array.from({ length: BATCH }, (_, offset) => {
          const n = first + offset;
          const name = `${n < 20 ? 'unicorn' : 'photo'} ${word(n)} ${n}.jpg`;
          return toColumns({
            ...template,
            id: Bun.randomUUIDv7(),
            urlKey: `${n}`,
            name,
            folder: n % 2 ? 'big/' : `f${n % 200}/`,
            size: (n * 7919) % 1e6,
          });
        });
        await trx.insertInto('assets').values(rows).execute();
      }
    });
  }
}

async function timeOf(person, query, expected) {
  const times = [];
  for (let n = 0; n < 21; n++) {
    const started = performance.now();
    expect((await person.get(`/api/assets?${query}`)).items).toHaveLength(expected);
    times.push(performance.now() - started);
  }
  return median(times);
}

async function scale(stack) {
  await using service = await spawnService(await newInstallation(stack));
  const { db } = service;
  const person = await service.person();
  await person.upload('template', 'x');
  const template = await db.selectFrom('assets').selectAll().executeTakeFirstOrThrow();
  const results = new Map();
  for (const [step, size] of SIZES.entries()) {
    await seed(db, template, SIZES[step - 1] ?? 0, size);
    // What autovacuum does by itself within a minute.
    if (stack === POSTGRES_LOCAL) await sql`vacuum analyze assets`.execute(db);
    const late = await db
      .selectFrom('assets')
      .select('id')
      .orderBy('id')
      .offset(1000)
      .limit(1)
      .executeTakeFirstOrThrow();
    for (const [name, query, expected = 50] of [
      ['A page of a folder with half of all files', 'path=big'],
      ['The same by name', 'path=big&sort=name'],
      ['A late page', `path=big&cursor=${late.id}`],
      ['Search: a beginning in every name', 'q=pho'],
      ['Search: a word in 1 of 1,000', `q=${word(777)}`],
      ['Search: a word in 20 files', 'q=unicorn', 20],
    ]) {
      results.set(name, [...(results.get(name) ?? []), await timeOf(person, query, expected)]);
    }
  }
  for (const [name, [small, large]] of results)
    printRow(stack.name.split(' ')[0], name, small.toFixed(1), large.toFixed(1), (large / small).toFixed(1));
}

async function largeDrop() {
  await using service = await spawnService(await newInstallation(SQLITE_LOCAL));
  const { email } = await service.person();
  const folder = scratchFolder();
  const paths = Array.from({ length: 2000 }, (_, n) => join(folder, `${n}.txt`));
  for (const path of paths) await Bun.write(path, path);
  await using browser = await launchBrowser();
  const page = await browser.newPage();
  await page.request.post(`${service.url}/sign-in`, { data: { email, password: PASSWORD }, maxRedirects: 0 });
  await page.goto(`${service.url}/uploads`);
  await hydrated(page);
  await page.evaluate(() => {
    window.stalls = [0];
    new PerformanceObserver((list) =>
      window.stalls.push(...list.getEntries().map((task) => task.duration)),
    ).observe({ type: 'longtask' });
  });
  const started = performance.now();
  await drop(page, paths);
  await page.getByText('2000 of 2000 uploaded').waitFor({ timeout: 300_000 });
  const stalls = await page.evaluate(() => window.stalls);
  printHead('Dropping 2,000 small files', 'Seconds', 'Tasks over 50 ms', 'The longest, ms');
  printRow(
    ((performance.now() - started) / 1000).toFixed(0),
    stalls.length - 1,
    Math.max(...stalls).toFixed(0),
  );
}

export async function run() {
  printHead('Median of 21 requests, in ms', 'Database', 'Request', '100,000 assets', '1,000,000', 'Ratio');
  for (const stack of [SQLITE_LOCAL, POSTGRES_LOCAL].filter(({ needs }) => !lacks(...needs)))
    if (process.env.BENCH_ONLY !== 'drop') await scale(stack);
  if (!lacks('browser')) await largeDrop();
}
