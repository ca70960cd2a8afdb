import type { Config } from '../../_core/config/index.ts';
import { type ClockReading, readDateHeader } from '../clock.ts';
import type { Installation } from '../database.ts';
import { type Checks, skipped } from '../findings.ts';
import { CLAIMED_ADDRESS, judgeClientAddress, judgeHost, judgeProtocol } from './forwarding.ts';
import { createProbeSigner } from './protocol.ts';
import {
  checkFileUrls,
  explainNoConnection,
  explainWrongReply,
  judgeEcho,
  type PublicAddress,
  pointAtService,
} from './reach.ts';
import { ProbeClient, type Reply } from './request.ts';
import {
  checkBodySize,
  checkHeaders,
  checkMethods,
  checkPaths,
  checkRange,
  checkRequestBuffering,
  checkResponseBuffering,
  LIFT_BODY_LIMIT,
} from './transfers.ts';

const READ_PROXY_LOG =
  "Look for the cause in the proxy's log, and compare its settings with docs/deployment.md.";

/** Returns whether the address leads to this installation. */
async function checkAddress(
  checks: Checks,
  config: Config,
  address: PublicAddress,
  client: ProbeClient,
  clocks: ClockReading[],
): Promise<boolean> {
  const { origin, setting } = address;
  const askedAt = Date.now();
  const { result, echo, headers } =
    (await checks.attempt('reach', pointAtService(address), async (signal) => {
      let reply: Reply;
      try {
        reply = await client.send('echo', { signal, headers: { 'x-forwarded-for': CLAIMED_ADDRESS } });
      } catch (error) {
        return { result: await explainNoConnection(address, error, signal) };
      }
      clocks.push(...readDateHeader(`the server at ${setting}`, reply.headers.date, askedAt));
      const echo = client.readEcho(reply);
      const result = echo
        ? judgeEcho(address, echo, echo.port === client.port, config)
        : await explainWrongReply(address, reply, signal);
      return { result, echo, headers: reply.headers };
    })) ?? {};
  if (result) checks.add('reach', result);
  if (echo?.port !== client.port) return false;

  // The service itself has no TLS, and sends neither of these headers.
  const isProxied = Boolean(origin.startsWith('https:') || headers?.server || headers?.via);
  checks.add('host', judgeHost(origin, echo));
  checks.add('protocol', judgeProtocol(origin, setting, echo));
  checks.add('client-address', judgeClientAddress(echo, isProxied));
  await checks.run('methods', READ_PROXY_LOG, (signal) => checkMethods(client, signal));
  await checks.run('headers', READ_PROXY_LOG, (signal) => checkHeaders(client, signal));
  await checks.run('paths', READ_PROXY_LOG, (signal) => checkPaths(client, signal));
  await checks.run('range', READ_PROXY_LOG, (signal) => checkRange(client, signal));
  await Promise.all([
    checks.run('body-size', LIFT_BODY_LIMIT, (signal) =>
      checkBodySize(client, config.uploads.maxSize, signal),
    ),
    checks.run('request-buffering', READ_PROXY_LOG, (signal) => checkRequestBuffering(client, signal)),
    checks.run('response-buffering', READ_PROXY_LOG, (signal) => checkResponseBuffering(client, signal)),
  ]);
  return true;
}

/** Sends requests to the running service through its public addresses, as a client would. */
export async function checkProxy(
  checks: Checks,
  config: Config,
  installation: Installation,
  clocks: ClockReading[],
): Promise<void> {
  if (!('database' in installation && installation.secret))
    return checks.add('reach', skipped("Checking the proxy needs the installation's database and secret."));
  const signer = createProbeSigner(installation.secret, installation.database.id);
  const { host, port, appUrl, s3Api, files } = config;

  async function checkApp(): Promise<void> {
    const address = { setting: 'APP_URL', origin: appUrl, host, port };
    if (
      !(await checkAddress(
        checks.about('APP_URL'),
        config,
        address,
        new ProbeClient(appUrl, 'app', signer),
        clocks,
      ))
    )
      return;
    const bases = { [files.origin ? 'FILES_URL' : 'APP_URL']: files.origin ?? appUrl, CDN_URL: files.cdnUrl };
    for (const [setting, base] of Object.entries(bases))
      if (base)
        await checks
          .about(setting)
          .run('files', pointAtService({ ...address, setting }), (signal) =>
            checkFileUrls(base, config, signal),
          );
  }

  async function checkS3Api(): Promise<void> {
    if (!s3Api) return;
    const address = { setting: 'S3_API_URL', origin: s3Api.url, host, port: s3Api.port };
    await checkAddress(
      checks.about('S3_API_URL'),
      config,
      address,
      new ProbeClient(s3Api.url, 's3', signer),
      clocks,
    );
  }
  await Promise.all([checkApp(), checkS3Api()]);
}
