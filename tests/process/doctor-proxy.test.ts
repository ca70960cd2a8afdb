import { afterAll, beforeAll, describe, expect, test } from 'bun:test';
import { startNginx } from '../support/daemons.ts';
import { doctor } from '../support/doctor.ts';
import { lacks } from '../support/needs.ts';
import { freePort } from '../support/ports.ts';
import { startService } from '../support/service.ts';
import { newInstallation, SQLITE_LOCAL } from '../support/stacks.ts';

/** The manual's own settings, so that doctor and the manual cannot disagree. */
const MANUAL = /```nginx\n([^`]+)```/.exec(await Bun.file('docs/deployment.md').text())[1];
const ADVISED = /server_name .*\n([\s\S]+)\}\s*$/.exec(MANUAL)[1];

describe.skipIf(lacks('cluster'))('doctor behind nginx', () => {
  const names = [
    'good',
    'goodS3',
    'plain',
    'plainS3',
    'strict',
    'limited',
    'forging',
    'other',
    'redirect',
    'down',
  ];
  const ports = Object.fromEntries(names.map((name) => [name, freePort()]));
  const url = (name) => `http://127.0.0.1:${ports[name]}`;
  let env;
  let service;
  let nginx;

  /** Each proxy has an address of its own, so doctor always notices that the service runs with another APP_URL. */
  async function through(name, settings) {
    const report = await doctor({ ...env, S3_API_PORT: '', APP_URL: url(name), ...settings }, ['proxy']);
    if (report.find('APP_URL reach')?.message.includes('other settings'))
      delete report.problems['APP_URL reach'];
    return report;
  }

  beforeAll(async () => {
    const settings = { APP_URL: url('good'), S3_API_URL: url('goodS3'), S3_API_PORT: String(freePort()) };
    env = await newInstallation(SQLITE_LOCAL, { ...settings, TRUST_PROXY: 'true' });
    service = await startService(env);
    const advised = (port) => ADVISED.replace('http://stowage', `http://127.0.0.1:${port}`);
    const servers = {
      good: advised(env.PORT),
      goodS3: advised(env.S3_API_PORT),
      plain: `location / { proxy_pass http://127.0.0.1:${env.PORT}/; proxy_set_header X-Forwarded-For $remote_addr; }`,
      plainS3: `location / { proxy_pass http://127.0.0.1:${env.S3_API_PORT}/; }`,
      strict: `location /storage { return 404; } ${advised(env.PORT)}`.replace(
        'proxy_buffering off;',
        `$& limit_except GET POST { deny all; } proxy_set_header Range ""; proxy_set_header Upload-Offset ""; proxy_hide_header Tus-Resumable;`,
      ),
      limited: advised(ports.good).replace('client_max_body_size 0', 'client_max_body_size 100m'),
      forging: advised(env.PORT).replace(
        /proxy_set_header X-Forwarded-For.*/,
        'proxy_set_header X-Forwarded-Proto https;',
      ),
      other: 'return 200 "Welcome";',
      redirect: 'return 301 https://files.example$request_uri;',
      down: advised(freePort()),
    };
    const blocks = names.map((name) => `server { listen 127.0.0.1:${ports[name]}; ${servers[name]} }`);
    nginx = await startNginx(() => blocks.join('\n'), ports.good);
  });
  afterAll(async () => {
    await nginx[Symbol.asyncDispose]();
    await service[Symbol.asyncDispose]();
  });

  test("the manual's settings pass every check, on both ports", async () => {
    const { problems, passed } = await doctor(env, ['proxy', 'clock']);
    expect(problems).toEqual({});
    expect(passed.filter((name) => name.startsWith('APP_URL'))).toHaveLength(12);
    expect(passed.filter((name) => name.startsWith('S3_API_URL'))).toHaveLength(11);
    expect(passed).toContain('clock difference');
  });

  test("each fault of nginx's defaults is named", async () => {
    const { problems, find } = await through('plain', {
      S3_API_PORT: env.S3_API_PORT,
      S3_API_URL: url('plainS3'),
    });
    expect(problems).toEqual({
      'APP_URL host': 'warning',
      'APP_URL paths': 'failure',
      'APP_URL body-size': 'failure',
      'APP_URL request-buffering': 'warning',
      'APP_URL response-buffering': 'warning',
      'S3_API_URL reach': 'warning',
      'S3_API_URL host': 'failure',
      'S3_API_URL client-address': 'failure',
      'S3_API_URL headers': 'warning',
      'S3_API_URL paths': 'failure',
      'S3_API_URL body-size': 'failure',
      'S3_API_URL request-buffering': 'warning',
      'S3_API_URL response-buffering': 'warning',
    });
    expect(find('APP_URL body-size').fix).toContain('client_max_body_size 0');
  });

  test('blocked methods, dropped headers and file URLs that the proxy keeps are failures', async () => {
    const { problems, find } = await through('strict');
    expect(problems).toEqual({
      'APP_URL methods': 'failure',
      'APP_URL headers': 'failure',
      'APP_URL range': 'failure',
      'APP_URL files': 'failure',
    });
    expect(find('APP_URL methods').message).toContain('PUT, PATCH, DELETE, OPTIONS');
    expect(find('APP_URL headers').message).toContain('upload-offset, tus-resumable (in responses)');
  });

  test('a second proxy and a limit below MAX_UPLOAD_SIZE are warnings', async () => {
    const { problems, find } = await through('limited');
    expect(problems).toEqual({ 'APP_URL client-address': 'warning', 'APP_URL body-size': 'warning' });
    expect(find('APP_URL client-address').fix).toContain('TRUST_PROXY=2');
  });

  test('an address that a client can forge is a failure, and another protocol a warning', async () => {
    const { problems } = await through('forging');
    expect(problems).toEqual({ 'APP_URL client-address': 'failure', 'APP_URL protocol': 'warning' });
  });

  test.each([
    ['other', {}, 'did not come from Stowage'],
    ['redirect', {}, 'redirects to https://files.example'],
    ['down', {}, 'status 502'],
    ['goodS3', { S3_API_URL: '' }, 'other port'],
    ['good', { APP_SECRET: 'the secret of another installation' }, 'another database or another secret'],
  ])('an address that leads elsewhere is one failure: %s', async (name, settings, message) => {
    const { findings } = await through(name, settings);
    expect(findings).toMatchObject([{ status: 'failure', message: expect.stringContaining(message) }]);
  });

  test('a service that is not running is only a warning', async () => {
    const { problems } = await through('down', { PORT: String(freePort()) });
    expect(problems).toEqual({ 'APP_URL reach': 'warning' });
  });

  test('the service describes no request that is not signed', async () => {
    const query = `expires=${Date.now() + 60_000}&signature=guess`;
    for (const probe of [
      `${url('good')}/api/uploads/doctor-probe`,
      `${url('goodS3')}/_stowage-doctor-probe`,
    ]) {
      const response = await fetch(`${probe}/echo?${query}`);
      expect([response.status, (await response.json()).code]).toEqual([403, 'invalid_signature']);
    }
  });
});
