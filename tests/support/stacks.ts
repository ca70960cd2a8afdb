import { describe } from 'bun:test';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { lacks } from './needs.ts';
import { freePort } from './ports.ts';

export const SQLITE_LOCAL = { name: 'SQLite + local', needs: [] };
export const POSTGRES_S3 = { name: 'PostgreSQL + S3', needs: ['postgres', 's3'] };
export const SQLITE_S3 = { name: 'SQLite + S3', needs: ['s3'] };
export const POSTGRES_LOCAL = { name: 'PostgreSQL + local', needs: ['postgres'] };

/** Declares a suite once for each stack. */
export function onStacks(title, suite, { stacks = [SQLITE_LOCAL, POSTGRES_S3], needs = [] } = {}) {
  for (const stack of stacks)
    describe.skipIf(lacks(...stack.needs, ...needs))(`${title} on ${stack.name}`, () => suite(stack));
}

/** The same stack, starting from a database without a table. */
export const unmigrated = (stack) => ({ ...stack, isUnmigrated: true });

export const scratchFolder = () => mkdtempSync(join(process.env.TEST_SCRATCH ?? tmpdir(), 'stowage-'));

const uniqueName = () => `t${crypto.randomUUID().replaceAll('-', '')}`;

/** The SDKs and `pg` are loaded on first use, since most tests need none of them. */
export function s3Client() {
  const { S3Client } = require('@aws-sdk/client-s3');
  return new S3Client({
    endpoint: process.env.TEST_S3_ENDPOINT,
    region: process.env.TEST_S3_REGION,
    forcePathStyle: true,
    requestChecksumCalculation: 'WHEN_REQUIRED',
    credentials: {
      accessKeyId: process.env.TEST_S3_ACCESS_KEY,
      secretAccessKey: process.env.TEST_S3_SECRET_KEY,
    },
  });
}

export async function newBucket() {
  const { CreateBucketCommand } = await import('@aws-sdk/client-s3');
  const S3_BUCKET = uniqueName();
  await s3Client().send(new CreateBucketCommand({ Bucket: S3_BUCKET }));
  const names = ['S3_ENDPOINT', 'S3_REGION', 'S3_ACCESS_KEY', 'S3_SECRET_KEY'];
  return {
    STORAGE_DRIVER: 's3',
    S3_BUCKET,
    ...Object.fromEntries(names.map((name) => [name, process.env[`TEST_${name}`]])),
  };
}

/** A copy of the migrated template, if `tests/run.ts` has made one, since migrating takes longer than most tests. */
export async function newPostgresDatabase({ isUnmigrated } = {}) {
  const template = (!isUnmigrated && process.env.TEST_POSTGRES_TEMPLATE) || 'template1';
  const url = new URL(process.env.TEST_POSTGRES_URL);
  const { Client } = await import('pg');
  const admin = new Client(url.href);
  await admin.connect();
  url.pathname = uniqueName();
  await admin.query(`create database ${url.pathname.slice(1)} template ${template}`);
  await admin.end();
  return { DATABASE_URL: url.href, APP_SECRET: 'a secret for tests and nothing else' };
}

/** The settings of a new, empty installation. */
export async function newInstallation(stack, settings = {}) {
  return {
    PORT: String(freePort()),
    LOCAL_STORAGE_PATH: scratchFolder(),
    ...(stack.needs.includes('postgres') && (await newPostgresDatabase(stack))),
    ...(stack.needs.includes('s3') && (await newBucket())),
    ...settings,
  };
}
