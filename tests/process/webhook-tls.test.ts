import { expect, test } from 'bun:test';
import { join } from 'node:path';
import { $ } from 'bun';
import { verifyWebhook } from '../../src/client/index.ts';
import { spawnService } from '../support/process.ts';
import { newInstallation, SQLITE_LOCAL, scratchFolder } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

test.skipIf(!Bun.which('openssl'))(
  'a webhook reaches an https receiver only under the name on its certificate',
  async () => {
    const [key, cert] = ['key.pem', 'cert.pem'].map((name) => join(scratchFolder(), name));
    await $`openssl req -x509 -newkey rsa:2048 -nodes -keyout ${key} -out ${cert} -subj /CN=localhost -addext subjectAltName=DNS:localhost`.quiet();
    const received = [];
    using receiver = Bun.serve({
      hostname: '127.0.0.1',
      port: 0,
      tls: { key: Bun.file(key), cert: Bun.file(cert) },
      async fetch(request) {
        received.push([await request.text(), request.headers]);
        return new Response();
      },
    });
    await using service = await spawnService(
      await newInstallation(SQLITE_LOCAL, { WEBHOOKS_ALLOW_PRIVATE: 'true', NODE_EXTRA_CA_CERTS: cert }),
    );
    const admin = await service.person();
    const [named, misnamed] = await Promise.all(
      ['localhost', '127.0.0.1'].map((host) =>
        admin.create('/api/webhooks', { url: `https://${host}:${receiver.port}/` }),
      ),
    );
    const { id } = await admin.upload('a.txt', 'x');
    const lastOf = async (webhook) => (await admin.get(`/api/webhooks/${webhook.id}/deliveries`)).items[0];
    await eventually(async () => {
      expect(await lastOf(named)).toMatchObject({ state: 'delivered' });
      expect(await lastOf(misnamed)).toMatchObject({
        state: 'pending',
        error: expect.stringMatching(/cert/i),
      });
    });
    expect(received).toHaveLength(1);
    expect((await verifyWebhook(named.secret, ...received[0])).data.id).toBe(id);
  },
);
