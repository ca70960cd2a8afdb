import { expect, test } from 'bun:test';
import { AppError } from '../../src/features/_core/errors.ts';
import { failure, newS3Key, s3ApiSettings, s3Clients } from '../support/s3-api.ts';
import { startService } from '../support/service.ts';
import { openRequest } from '../support/sockets.ts';
import { newInstallation, SQLITE_LOCAL } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

async function start() {
  const service = await startService(await newInstallation(SQLITE_LOCAL, s3ApiSettings()));
  return Object.assign(service, { s3: await newS3Key(service, (await service.person()).actor) });
}

test('a stop waits for an upload on the S3 port, and takes no new connection', async () => {
  const service = await start();
  const { endpoint, sign } = service.s3;
  const headers = { ...(await sign('PUT', '/default/a')), expect: '100-continue', 'content-length': 1 };
  using upload = await openRequest(endpoint, 'PUT', '/default/a', headers);
  await eventually(() => expect(upload.received()).toContain('100 Continue'));
  const stopping = service[Symbol.asyncDispose]();
  await expect(openRequest(endpoint, 'GET', '/', {})).rejects.toMatchObject({ code: 'ECONNREFUSED' });
  upload.socket.write('a');
  await stopping;
  await eventually(() => expect(upload.received()).toContain('HTTP/1.1 200'));
});

test('a copy that fails after status 200 has gone out still fails in the SDK', async () => {
  await using service = await start();
  const { sdk } = s3Clients(service.s3, { maxAttempts: 1 });
  const started = Promise.withResolvers();
  const recordStart = (next) => (args) => next(args).finally(started.resolve);
  // The innermost step of the SDK, which ends when the response's headers have arrived.
  sdk.middlewareStack.add(recordStart, { step: 'deserialize', priority: 'low' });
  service.app.objects.copy = async () => {
    await started.promise;
    throw new AppError('storage_unavailable', 'The store cannot be reached.');
  };
  expect(await failure(sdk.copyObject({ Bucket: 'default', Key: 'b', CopySource: 'default/a' }))).toEndWith(
    'ServiceUnavailable',
  );
});
