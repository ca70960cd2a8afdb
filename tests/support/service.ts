import './passwords.ts';
import { afterAll, beforeAll, expect } from 'bun:test';
import { join } from 'node:path';
import pino from 'pino';
import { openApp } from '../../src/app.ts';
import { MARKER_KEY } from '../../src/features/_core/blobs/marker.ts';
import { loadConfig } from '../../src/features/_core/config/index.ts';
import { buildOpenApi } from '../../src/features/reference/openapi.ts';
import { serve } from '../../src/serve.ts';
import { clientOf, PASSWORD } from './client.ts';
import { useContract } from './contract.ts';
import { newInstallation, s3Client } from './stacks.ts';
import { eventually } from './wait.ts';

export const quietLog = pino({ level: process.env.TEST_LOG_LEVEL ?? 'silent' });

/** All that the store holds, unfinished writes included, found without the product's own drivers. */
export async function keysInStore(env) {
  const keys = [];
  if (env.S3_BUCKET) {
    const { ListMultipartUploadsCommand, paginateListObjectsV2 } = await import('@aws-sdk/client-s3');
    const client = s3Client();
    for await (const page of paginateListObjectsV2({ client }, { Bucket: env.S3_BUCKET }))
      keys.push(...(page.Contents ?? []).map(({ Key }) => Key));
    const { Uploads = [] } = await client.send(new ListMultipartUploadsCommand({ Bucket: env.S3_BUCKET }));
    keys.push(...Uploads.map(({ Key }) => `${Key} (unfinished)`));
  } else if (env.AZURE_CONTAINER) {
    const { ContainerClient } = await import('@azure/storage-blob');
    const container = new ContainerClient(env.AZURE_CONNECTION_STRING, env.AZURE_CONTAINER);
    for await (const { name } of container.listBlobsFlat({ includeUncommitedBlobs: true })) keys.push(name);
  } else if (env.TEST_DISKS) {
    for (const cwd of env.TEST_DISKS) keys.push(...new Bun.Glob('**').scanSync({ cwd, dot: true }));
  } else keys.push(...new Bun.Glob('**').scanSync({ cwd: join(env.LOCAL_STORAGE_PATH, 'blobs'), dot: true }));
  return keys.filter((key) => key !== MARKER_KEY).sort();
}

let people = 0;

/** Helpers around an opened app, whether it or another process is the one that listens. */
export function helpersFor(app, env) {
  const url = `http://127.0.0.1:${env.PORT}`;
  const db = app.core.database.queries;
  return {
    app,
    env,
    url,
    db,
    stranger: clientOf(url, {}),

    /** A new person with an API key, by default the admin of a new organisation. */
    async person({ role = 'admin', plan, organisation = `Organisation ${++people}` } = {}) {
      const email = `person${++people}@example.com`;
      const actor = await app.accounts.addUser({ email, password: PASSWORD, role, plan, organisation });
      const { key } = await app.keys.create(actor, 'test');
      return { ...clientOf(url, { authorization: `Bearer ${key}` }), actor, email, organisation, key };
    },

    /** Waits until no write or deletion is under way and ledger and store agree. Returns the keys. */
    settled: () =>
      eventually(async () => {
        const rows = await db.selectFrom('blobLocations').selectAll().execute();
        // An emptied staging key stays on record for as long as a presigned URL could write it again.
        const live = rows.filter((row) => !(row.state === 'deleting' && row.heldUntil));
        expect(live.filter((row) => row.state !== 'stored')).toEqual([]);
        const keys = live.map((row) => row.key).sort();
        expect(await keysInStore(env)).toEqual(keys);
        return keys;
      }),
  };
}

/** The whole service in this process, on a real socket. `wrap` injects faults. */
export async function startService(env, wrap) {
  const app = await openApp(loadConfig(env), quietLog, wrap);
  await app.maintenance.checkAtStart();
  const running = await serve(app);
  const contract = useContract(`http://127.0.0.1:${env.PORT}`, () => buildOpenApi(running.routes, ''));
  return {
    ...helpersFor(app, env),
    routes: running.routes,
    async [Symbol.asyncDispose]() {
      contract[Symbol.dispose]();
      await running[Symbol.asyncDispose]();
      await app[Symbol.asyncDispose]();
    },
  };
}

/** One service for a whole suite, with an admin. The object is filled before the first test. */
export function useService(stack, settings, wrap) {
  const service = {};
  beforeAll(async () => {
    Object.assign(service, await startService(await newInstallation(stack, settings), wrap));
    service.admin = await service.person();
  });
  afterAll(() => service[Symbol.asyncDispose]());
  return service;
}
