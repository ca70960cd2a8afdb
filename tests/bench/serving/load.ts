// wrk over many URLs. It does not say which request a response belongs to, so each response must be right for
// one of the requests that are still open.
import { expect } from 'bun:test';
import { join } from 'node:path';
import { $ } from 'bun';
import { scratchFolder } from '../../support/stacks.ts';

const SCRIPT = join(import.meta.dir, 'load.lua');
const CLIENTS = 64;
const SECONDS = Number(process.env.BENCH_SECONDS ?? 1);

/**
 * Prepares a load, and returns a function that runs it and gives the requests a second. Each request is
 * `{ path, number }` for a seeded file, `{ path, file }` for the bytes of a file on disk, or `{ path, etag }`
 * for a 304. With `passes` they are sent in order that often, and otherwise at random for a fixed time.
 */
export async function prepareLoad(origin, requests, { filler, headers = {} }) {
  const folder = scratchFolder();
  const lines = requests.map(({ path, number = '', file = '', etag = '' }) =>
    [path, number, file, etag].join('\t'),
  );
  await Bun.write(join(folder, 'requests'), lines.join('\n'));
  await Bun.write(join(folder, 'filler'), filler);
  const flags = Object.entries(headers).flatMap(([name, value]) => ['-H', `${name}: ${value}`]);
  return async ({ passes = 0, seconds = SECONDS } = {}) => {
    const limits = ['-t1', `-c${CLIENTS}`, `-d${passes ? 600 : seconds}s`, '--timeout', '30s'];
    const { stderr } = await $`wrk ${limits} ${flags} -s ${SCRIPT} ${origin} -- ${folder} ${passes}`.quiet();
    const report = JSON.parse(String(stderr));
    expect(report.wrong).toBe(0);
    return report.responses / report.seconds;
  };
}

/** wrk waits for a body after the headers of a HEAD response, so these go through a small client of our own. */
export async function headAgainAndAgain(origin, requests, size) {
  const { hostname, port, host } = new URL(origin);
  const texts = requests.map(({ path }) => `HEAD ${path} HTTP/1.1\r\nHost: ${host}\r\n\r\n`);
  const right = new RegExp(`^HTTP/1.1 200 .*\r\ncontent-length: ${size}\r\n`, 'is');
  const started = performance.now();
  let [responses, wrong] = [0, 0];
  async function client() {
    const { promise, resolve } = Promise.withResolvers();
    let received = '';
    const ask = (socket) => socket.write(texts[Math.floor(Math.random() * texts.length)]);
    function data(socket, chunk) {
      received += chunk.toString('latin1');
      if (!received.endsWith('\r\n\r\n')) return;
      responses++;
      if (!right.test(received)) wrong++;
      received = '';
      if (performance.now() - started < SECONDS * 1000) ask(socket);
      else socket.end();
    }
    await Bun.connect({ hostname, port: Number(port), socket: { open: ask, data, close: resolve } });
    await promise;
  }
  await Promise.all(Array.from({ length: CLIENTS }, client));
  expect(wrong).toBe(0);
  return responses / ((performance.now() - started) / 1000);
}
