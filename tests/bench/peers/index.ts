import { join } from 'node:path';
import { startDaemon, startNginx } from '../../support/daemons.ts';
import { scratchFolder } from '../../support/stacks.ts';

/** One of the scripts in this folder, with a folder for its files. */
export async function startPeer(name, runtime = process.execPath) {
  const folder = scratchFolder();
  const script = join(import.meta.dir, `${name}.js`);
  return { folder, ...(await startDaemon(({ port }) => [runtime, script, String(port), folder])) };
}

/** Set up as for static files: sendfile, open files cached, and connections kept. On loopback, /copied/ can be quicker. */
export async function startFileServer(folder = scratchFolder()) {
  const tuning = 'sendfile on; tcp_nopush on; open_file_cache max=10000; keepalive_requests 100000000;';
  const copied = `location /copied/ { alias ${folder}/; sendfile off; output_buffers 2 512k; }`;
  const daemon = await startNginx(
    (port) => `${tuning} server { listen 127.0.0.1:${port}; root ${folder}; ${copied} }`,
  );
  return { folder, ...daemon };
}
