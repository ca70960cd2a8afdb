// Time and memory for one large file, by each way in and on the way out. BENCH_MIB sets its size,
// and BENCH_ONLY picks rows by a pattern such as "S3 tus".
import { expect } from 'bun:test';
import { createReadStream } from 'node:fs';
import { Upload } from '@aws-sdk/lib-storage';
import { $ } from 'bun';
import { json } from '../support/client.ts';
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

const SIZE = Number(process.env.BENCH_MIB ?? 1024) * MiB;

const presign = (person, path, multipart) =>
  json(
    person.send('POST', '/api/uploads/presign', { filename: 'a.bin', size: Bun.file(path).size, multipart }),
  );

async function complete(person, key) {
  for (;;) {
    const response = await person.send('POST', '/api/uploads/complete', { key });
    if (response.status !== 202) return response.json();
  }
}

const WAYS = {
  form: ({ url }, person, path) => curl(person, '-F', `file=@${path}`, `${url}/api/uploads`),
  'raw body': (service, _, path) => uploadRaw(service, path),
  'presigned PUT': async (_, person, path) => {
    const { key, url } = await presign(person, path, false);
    await $`curl -sSf -T ${path} -H 'Content-Type: application/octet-stream' ${url}`.quiet();
    return complete(person, key);
  },
  'presigned parts': async (_, person, path) => {
    const { key, partSize, parts } = await presign(person, path, true);
    const sendInTurn = async () => {
      for (let part = parts.shift(); part; part = parts.shift()) {
        const body = await Bun.file(path)
          .slice((part.number - 1) * partSize, part.number * partSize)
          .bytes();
        expect((await fetch(part.url, { method: 'PUT', body })).status).toBe(200);
      }
    };
    await Promise.all([1, 2, 3].map(sendInTurn));
    return complete(person, key);
  },
  'S3 PUT': async (service, person, path) => {
    const { endpoint, sign } = await newS3Key(service, person.actor);
    const headers = Object.entries(await sign('PUT', '/default/a.bin')).flatMap((pair) => [
      '-H',
      pair.join(': '),
    ]);
    await $`curl -sSf -T ${path} ${headers} ${endpoint}/default/a.bin`.quiet();
    return person.get('/api/files/stat?path=a.bin');
  },
  'S3 multipart': async (service, person, path) => {
    const { sdk } = await newS3Key(service, person.actor);
    const params = { Bucket: 'default', Key: 'a.bin', Body: createReadStream(path) };
    await new Upload({ client: sdk, params }).done();
    return person.get('/api/files/stat?path=a.bin');
  },
  tus: async (_, person, path) => {
    const created = await person.send('POST', '/api/uploads/tus', undefined, {
      'tus-resumable': '1.0.0',
      'upload-length': Bun.file(path).size,
    });
    const headers = [
      `Authorization: Bearer ${person.key}`,
      'Tus-Resumable: 1.0.0',
      'Upload-Offset: 0',
      'Content-Type: application/offset+octet-stream',
    ];
    const id =
      await $`curl -sSf -X PATCH -T ${path} ${headers.flatMap((line) => ['-H', line])} -w ${'%header{asset-id}'} ${created.headers.get('location')}`.text();
    return person.get(`/api/assets/${id}`);
  },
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
      await send(service, person, small.path);
      const upload = await measure(service.child.pid, () => send(service, person, large.path));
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
