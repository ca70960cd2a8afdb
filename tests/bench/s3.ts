// The S3 API beside Ceph's gateway. BENCH_FILES and BENCH_MIB set the sizes, as docs/benchmarks.md describes.
import { expect } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { GetObjectCommand, ListObjectsV2Command, PutObjectCommand } from '@aws-sdk/client-s3';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import { $ } from 'bun';
import { NEEDS } from '../support/needs.ts';
import { newS3Bucket, newS3Key, s3ApiSettings, s3Clients } from '../support/s3-api.ts';
import { SQLITE_LOCAL } from '../support/stacks.ts';
import {
  inLanes,
  MiB,
  newService,
  perSecond,
  printRow,
  randomFile,
  secondsOf,
  watchPeak,
} from './measure.ts';
import { inTurns, printComparison, printComparisonHead } from './turns.ts';

const SMALL_COUNT = Number(process.env.BENCH_FILES ?? 200);
const SMALL_SIZE = 50_000;
const HUGE_SIZE = Number(process.env.BENCH_MIB ?? 1024) * MiB;
const LARGE_SIZE = HUGE_SIZE / 8;
const LANES = 16;
const PAGES = 5;
const MAX_ADDED_MIB = 64;

/** A new bucket on one server. Requests are signed before the clock starts, so that the SDK's time is left out. */
async function newTarget(key) {
  const client = s3Clients(key, { requestChecksumCalculation: 'WHEN_REQUIRED' });
  const Bucket = await newS3Bucket(client);
  const presign = (Command, input) => getSignedUrl(client.sdk, new Command({ Bucket, ...input }));
  const urlsFor = async (Key) => ({
    putUrl: await presign(PutObjectCommand, { Key }),
    getUrl: await presign(GetObjectCommand, { Key }),
  });
  return { presign, urlsFor, small: [], large: [] };
}

async function putSmall({ urlsFor, small }) {
  const objects = await Array.fromAsync({ length: SMALL_COUNT }, async () => ({
    ...(await urlsFor(`small/${crypto.randomUUID()}`)),
    body: randomBytes(SMALL_SIZE),
  }));
  small.push(...objects);
  return perSecond(SMALL_COUNT, () =>
    inLanes(LANES, SMALL_COUNT, async (index) => {
      const { putUrl, body } = objects[index];
      const response = await fetch(putUrl, { method: 'PUT', body });
      expect(response.status, await response.text()).toBe(200);
    }),
  );
}

const getSmall = ({ small }) =>
  perSecond(small.length, () =>
    inLanes(LANES, small.length, async (index) => {
      const { getUrl, body } = small[index];
      expect(body.equals(await (await fetch(getUrl)).bytes())).toBe(true);
    }),
  );

async function list({ presign, small }) {
  const url = await presign(ListObjectsV2Command, { Prefix: 'small/' });
  return perSecond(PAGES, () =>
    inLanes(1, PAGES, async () => {
      const page = await (await fetch(url)).text();
      expect(page.match(/<Key>/g)).toHaveLength(Math.min(small.length, 1000));
    }),
  );
}

async function putLarge({ urlsFor, large }, path) {
  // New first bytes make it a different object, which cannot be deduplicated.
  writeFileSync(path, crypto.randomUUID(), { flag: 'r+' });
  const { putUrl, getUrl } = await urlsFor(`large/${large.length}`);
  large.push(getUrl);
  return LARGE_SIZE / MiB / (await secondsOf(() => $`curl -sSf -T ${path} ${putUrl}`.quiet()));
}

const getLarge = ({ large }) =>
  perSecond(LARGE_SIZE / MiB, async () => {
    const size = await $`curl -sSf -o /dev/null -w ${'%{size_download}'} ${large.pop()}`.text();
    expect(Number(size)).toBe(LARGE_SIZE);
  });

async function newStowage() {
  const service = await newService(SQLITE_LOCAL, s3ApiSettings());
  return Object.assign(service, { target: await newTarget(await newS3Key(service, service.person.actor)) });
}

async function compareWithCeph() {
  const {
    TEST_S3_ENDPOINT: endpoint,
    TEST_S3_ACCESS_KEY: accessKey,
    TEST_S3_SECRET_KEY: secret,
  } = process.env;
  await using stowage = await newStowage();
  const targets = [stowage.target, await newTarget({ endpoint, accessKey, secret })];
  const { path } = await randomFile(LARGE_SIZE);
  const jobs = {
    [`PUTs of 50 kB a second, ${LANES} at a time`]: putSmall,
    [`GETs of 50 kB a second, ${LANES} at a time`]: getSmall,
    'Pages of a listing a second': list,
    [`MiB a second for a PUT of ${LARGE_SIZE / MiB} MiB`]: (target) => putLarge(target, path),
    [`MiB a second for a GET of ${LARGE_SIZE / MiB} MiB`]: getLarge,
  };
  for (const [title, job] of Object.entries(jobs))
    printComparison(title, 'Ceph', await inTurns(...targets.map((target) => () => job(target))), {
      atLeast: 1,
    });
}

async function measureMemory() {
  await using stowage = await newStowage();
  const { putUrl } = await stowage.target.urlsFor('huge');
  const { path, sha256 } = await randomFile(HUGE_SIZE);
  expect((await fetch(putUrl, { method: 'PUT', body: 'loads the code' })).status).toBe(200);
  const addedMiB = watchPeak(stowage.child.pid);
  await $`curl -sSf -T ${path} ${putUrl}`.quiet();
  const added = addedMiB();
  const bucket = new URL(putUrl).pathname.split('/')[1];
  expect((await stowage.person.get(`/api/files/stat?bucket=${bucket}&path=huge`)).original.sha256).toBe(
    sha256,
  );
  const floor = `≤ ${MAX_ADDED_MIB}${added > MAX_ADDED_MIB ? ', **missed**' : ''}`;
  printRow(`MiB that a PUT of ${HUGE_SIZE / MiB} MiB adds`, '', added.toFixed(0), '', '', floor);
}

export async function run() {
  if (!NEEDS.s3.has()) throw new Error(`This benchmark needs Ceph: ${NEEDS.s3.fix}`);
  printComparisonHead();
  await compareWithCeph();
  await measureMemory();
}
