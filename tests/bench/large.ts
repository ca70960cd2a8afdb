// The time until a large upload is a completed asset: on S3 beside a bare PUT to the same server, and on
// local disk beside a plain upload. BENCH_MIB sets the size, BENCH_ROUNDS the rounds, and BENCH_ONLY picks
// rows by a pattern such as "S3: tus".
import { expect } from 'bun:test';
import { readFileSync, writeFileSync } from 'node:fs';
import { DeleteObjectCommand, PutObjectCommand } from '@aws-sdk/client-s3';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import { $ } from 'bun';
import { sha256 } from '../support/direct.ts';
import { lacks } from '../support/needs.ts';
import { newS3Key, s3ApiSettings } from '../support/s3-api.ts';
import { newBucket, POSTGRES_S3, SQLITE_LOCAL, s3Client } from '../support/stacks.ts';
import { MiB, median, newService, printHead, printRow, randomFile, secondsOf, uploadRaw } from './measure.ts';
import { inTurns, spread } from './turns.ts';
import * as methods from './upload-methods.ts';

const SIZE = Number(process.env.BENCH_MIB ?? 128) * MiB;
const ONLY = new RegExp(process.env.BENCH_ONLY ?? '');
const TICKS_PER_SECOND = 100;

/** `floor` is the most that the ratio may be on S3. */
const ROWS = [
  { name: 'presigned PUT', send: methods.presignedPut, floor: 2.2 },
  { name: 'presigned parts', send: methods.presignedParts, floor: 2.2 },
  { name: 'tus in one PATCH', send: methods.tusInOnePatch, floor: 2.5 },
  { name: 'tus in chunks of 8 MiB', send: methods.tusInChunks, floor: 2.5 },
  { name: "the client's default", send: methods.withClient, floor: 2.2 },
  { name: 'S3 API multipart', send: methods.s3Multipart },
];

function cpuSeconds(pid) {
  const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11, 13);
  return (Number(user) + Number(system)) / TICKS_PER_SECOND;
}

/** Times one upload of new content, checks its hash, and deletes it before the next one starts. */
async function timeUpload(service, path, send) {
  writeFileSync(path, crypto.getRandomValues(new Uint8Array(16)), { flag: 'r+' });
  await $`sync ${path}`;
  const cpuBefore = cpuSeconds(service.child.pid);
  let asset;
  const seconds = await secondsOf(async () => {
    asset = await send(service, path);
  });
  const cpu = cpuSeconds(service.child.pid) - cpuBefore;
  expect(asset.original).toMatchObject({ size: SIZE, sha256: sha256(Bun.mmap(path)) });
  await service.person.purge(asset);
  await service.app.core.ledger.finishDeletions();
  return { seconds, cpu };
}

async function newBarePut(path) {
  const [client, object] = [s3Client(), { Bucket: (await newBucket()).S3_BUCKET, Key: 'a.bin' }];
  const url = await getSignedUrl(client, new PutObjectCommand(object));
  return async () => {
    const seconds = await secondsOf(() => $`curl -sSf -T ${path} ${url}`.quiet());
    await client.send(new DeleteObjectCommand(object));
    return { seconds };
  };
}

async function compare(store, stack, path) {
  const rows = ROWS.filter(({ name }) => ONLY.test(`${store}: ${name}`));
  if (rows.length === 0 || lacks(...stack.needs)) return;
  await using service = await newService(stack, s3ApiSettings());
  service.s3 = await newS3Key(service, service.person.actor);
  const isS3 = stack === POSTGRES_S3;
  const [baseline, ...results] = await inTurns(
    isS3 ? await newBarePut(path) : () => timeUpload(service, path, uploadRaw),
    ...rows.map(
      ({ send }) =>
        () =>
          timeUpload(service, path, send),
    ),
  );
  const baseSeconds = median(baseline.map(({ seconds }) => seconds));
  const report = (name, figures, floor) => {
    const times = figures.map(({ seconds }) => seconds);
    const ratio = median(times) / baseSeconds;
    const verdict = floor ? `≤ ${floor}${ratio > floor ? ', **missed**' : ''}` : '';
    const cpu = median(figures.map(({ cpu }) => cpu))?.toFixed(2) ?? '';
    printRow(`${store}: ${name}`, spread(times), ratio.toFixed(2), verdict, cpu);
  };
  report(isS3 ? 'a bare PUT' : 'a plain upload', baseline);
  for (const [at, { name, floor }] of rows.entries()) report(name, results[at], isS3 && floor);
}

export async function run() {
  const { path } = await randomFile(SIZE);
  const title = `One file of ${SIZE / MiB} MiB, until its asset is completed`;
  printHead(title, 'Upload', 'Seconds', 'Ratio', 'Floor', "The service's CPU seconds");
  await compare('S3', POSTGRES_S3, path);
  await compare('Disk', SQLITE_LOCAL, path);
}
