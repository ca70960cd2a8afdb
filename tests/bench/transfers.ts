// Time and memory for one large file, by each way in and on the way out. BENCH_MIB sets its size,
// and BENCH_ONLY picks rows by a pattern such as "S3 tus".
import { expect } from 'bun:test';
import { createReadStream } from 'node:fs';
import { Upload } from '@aws-sdk/lib-storage';
import { $ } from 'bun';
import { lacks } from '../support/needs.ts';
import { newS3Key, s3ApiSettings } from '../support/s3-api.ts';
import { POSTGRES_S3, SQLITE_LOCAL } from '../support/stacks.ts';
import {
  curl,
  MiB,
  measure,
  newService,
  printHead,
  printRow,
  randomFile,
  sha256At,
  uploadRaw,
} from './measure.ts';
import * as methods from './upload-methods.ts';

const SIZE = Number(process.env.BENCH_MIB ?? 1024) * MiB;

const WAYS = {
  form: ({ url, person }, path) => curl(person, '-F', `file=@${path}`, `${url}/api/uploads`),
  'raw body': uploadRaw,
  'presigned PUT': methods.presignedPut,
  'presigned parts': methods.presignedParts,
  'S3 PUT': methods.s3Put,
  'S3 multipart': async ({ person, s3 }, path) => {
    const params = { Bucket: 'default', Key: 'a.bin', Body: createReadStream(path) };
    await new Upload({ client: s3.sdk, params }).done();
    return person.get('/api/files/stat?path=a.bin');
  },
  tus: methods.tusInOnePatch,
};

export async function run() {
  const [small, large] = [await randomFile(1000), await randomFile(SIZE)];
  printHead(`One file of ${SIZE / MiB} MiB`, 'Stack', 'Way', 'Seconds', 'Idle MiB', 'Added MiB');
  for (const stack of [SQLITE_LOCAL, POSTGRES_S3].filter(({ needs }) => !lacks(...needs))) {
    const report = (way, { seconds, idle, peak }) =>
      printRow(stack.name, way, seconds.toFixed(1), idle.toFixed(0), (peak - idle).toFixed(0));
    for (const [way, send] of Object.entries(WAYS)) {
      if (!new RegExp(process.env.BENCH_ONLY ?? '').test(`${stack.name} ${way}`)) continue;
      // A new process for each way, so that none inherits memory that another made resident.
      await using service = await newService(stack, s3ApiSettings());
      const { person } = service;
      service.s3 = await newS3Key(service, person.actor);
      await send(service, small.path);
      const upload = await measure(service.child.pid, () => send(service, large.path));
      expect(upload.result.original).toMatchObject({ size: SIZE, sha256: large.sha256 });
      report(way, upload);
      if (way === 'form') {
        const download = await measure(service.child.pid, () =>
          $`curl -sSf -o /dev/null ${upload.result.url}`.text(),
        );
        expect(await sha256At(upload.result.url)).toBe(large.sha256);
        report('download', { ...download, idle: upload.idle });
      }
      await person.purge(upload.result);
      await service.app.maintenance.sweep(0);
    }
  }
}
