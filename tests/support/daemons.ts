// Real servers that a single suite starts for itself, on loopback.
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findProgram } from './needs.ts';
import { freePort } from './servers.ts';
import { eventually } from './wait.ts';

/** What the tests' own signature takes for a virus. */
export const VIRUS = 'not a real virus, only a line for the Stowage tests';

const isRoot = process.getuid?.() === 0;

/** `prepare` writes the configuration into a new folder, and gives the command. */
export async function startDaemon(prepare, port = freePort()) {
  const folder = mkdtempSync(join(tmpdir(), 'stowage-daemon-'));
  chmodSync(folder, 0o777);
  const write = (name, text) => {
    writeFileSync(join(folder, name), text, { mode: 0o644 });
    return join(folder, name);
  };
  const child = Bun.spawn(prepare({ folder, port, write }), {
    cwd: folder,
    stdio: ['ignore', 'ignore', 'ignore'],
  });
  await eventually(
    async () => (await Bun.connect({ hostname: '127.0.0.1', port, socket: { data() {} } })).end(),
    60_000,
  );
  return {
    port,
    url: `http://127.0.0.1:${port}`,
    async [Symbol.asyncDispose]() {
      child.kill();
      await child.exited;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

export function startClamd(port, settings = '') {
  return startDaemon(({ folder, port, write }) => {
    write('own.ndb', `Stowage.Test:0:*:${Buffer.from(VIRUS).toString('hex')}\n`);
    const config = `Foreground yes\nTCPSocket ${port}\nTCPAddr 127.0.0.1\nDatabaseDirectory ${folder}\nTemporaryDirectory ${folder}\n${settings}\n`;
    return [findProgram('clamd'), '-c', write('clamd.conf', config)];
  }, port);
}

export async function startAzurite() {
  const key = Buffer.from('a key for the Stowage tests').toString('base64');
  const script = join(import.meta.dir, '../../node_modules/azurite/dist/src/blob/main.js');
  const flags = ['--inMemoryPersistence', '--disableTelemetry', '--skipApiVersionCheck', '--silent'];
  const daemon = await startDaemon(({ port }) => [
    'env',
    `AZURITE_ACCOUNTS=tests:${key}`,
    process.execPath,
    '--no-orphans',
    script,
    ...flags,
    '--blobPort',
    String(port),
  ]);
  const connectionString = `DefaultEndpointsProtocol=http;AccountName=tests;AccountKey=${key};BlobEndpoint=${daemon.url}/tests;`;
  return { ...daemon, connectionString };
}

export async function newContainer(AZURE_CONNECTION_STRING) {
  const { ContainerClient } = await import('@azure/storage-blob');
  const AZURE_CONTAINER = crypto.randomUUID();
  await new ContainerClient(AZURE_CONNECTION_STRING, AZURE_CONTAINER).create();
  return { STORAGE_DRIVER: 'azure', AZURE_CONNECTION_STRING, AZURE_CONTAINER };
}

/** In transaction mode, and with few server connections, so that clients do change between them. */
export async function startPgBouncer(databaseUrl) {
  const target = new URL(databaseUrl);
  const daemon = await startDaemon(({ port, write }) => {
    const config = `[databases]
* = host=127.0.0.1 port=${target.port}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = trust
auth_file = ${write('users.txt', `"${target.username}" ""\n`)}
pool_mode = transaction
default_pool_size = 6
server_round_robin = 1
`;
    return [findProgram('pgbouncer'), ...(isRoot ? ['-u', 'nobody'] : []), write('pgbouncer.ini', config)];
  });
  return { ...daemon, url: Object.assign(new URL(target), { port: daemon.port }).href };
}

/** One worker. `http` gives the lines inside that block, for the port to listen on. */
export function startNginx(http, port) {
  return startDaemon(({ folder, port, write }) => {
    const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
      (name) => `${name}_temp_path ${folder}/${name};`,
    );
    const config = `daemon off; ${isRoot ? 'user root;' : ''} worker_processes 1; pid ${folder}/pid;
events { worker_connections 4096; }
http { access_log off; ${temporary.join(' ')} ${http(port)} }`;
    return [findProgram('nginx'), '-e', join(folder, 'log'), '-c', write('nginx.conf', config)];
  }, port);
}
