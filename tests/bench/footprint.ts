// What the service costs before it does any work, and what its public page makes a visitor load.
import { expect } from 'bun:test';
import { launchBrowser } from '../support/browser.ts';
import { formOf, json, statusOf } from '../support/client.ts';
import { lacks, sample } from '../support/needs.ts';
import { spawn } from '../support/process.ts';
import { newInstallation, SQLITE_LOCAL } from '../support/stacks.ts';
import { memoryOf, newService, printHead, printRow, secondsOf } from './measure.ts';
import { spread } from './turns.ts';

async function start(env) {
  let child;
  const seconds = await secondsOf(async () => {
    child = spawn(env, ['serve']);
    while ((await statusOf(`http://127.0.0.1:${env.PORT}/health`).catch(() => 0)) !== 200) {
      expect(child.exitCode).toBe(null);
      await Bun.sleep(5);
    }
  });
  await Bun.sleep(3000);
  const idle = memoryOf(child.pid);
  child.kill();
  await child.exited;
  return { ms: seconds * 1000, idle };
}

async function scriptsOfProductPage() {
  await using service = await newService();
  const { person } = service;
  const { id, url } = await person.create('/api/products', { name: 'Pigeon', published: true });
  await json(
    person.send('POST', `/api/products/${id}/images`, formOf('a.jpg', await sample('photos/pigeon-6mp.jpg'))),
    201,
  );
  await using browser = await launchBrowser();
  const page = await browser.newPage();
  expect((await page.goto(url, { waitUntil: 'networkidle' })).status()).toBe(200);
  const scripts = await page.evaluate(() =>
    performance
      .getEntriesByType('resource')
      .filter(({ name }) => name.endsWith('.js'))
      .map((entry) => entry.toJSON()),
  );
  const kB = (field) => Math.round(scripts.reduce((sum, script) => sum + script[field], 0) / 1000);
  return `${kB('encodedBodySize')} kB sent, ${kB('decodedBodySize')} kB unpacked, in ${scripts.length} files`;
}

export async function run() {
  const [first, later] = [[], []];
  for (let round = 0; round < 5; round++) {
    const env = await newInstallation(SQLITE_LOCAL);
    first.push(await start(env));
    later.push(await start(env));
  }
  printHead('Starting and idling', 'Measure', 'Median and range of 5');
  printRow('First start to first answer, ms', spread(first.map(({ ms }) => ms)));
  printRow('A later start, ms', spread(later.map(({ ms }) => ms)));
  printRow('Idle memory, MiB', spread(later.map(({ idle }) => idle)));
  if (!lacks('browser', 'samples'))
    printRow('JavaScript of the public product page', await scriptsOfProductPage());
}
