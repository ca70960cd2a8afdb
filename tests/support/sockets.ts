import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/** Sends a request's head by hand, for what `fetch` would not do. */
export async function openRequest(url, method, path, headers) {
  const { hostname, port, host } = new URL(url);
  const socket = connect(Number(port), hostname).on('error', () => {});
  await once(socket, 'connect');
  let received = '';
  socket.on('data', (data) => {
    received += data.toString('latin1');
  });
  const lines = Object.entries({ host, ...headers }).map(([name, value]) => `${name}: ${value}\r\n`);
  socket.write(`${method} ${path} HTTP/1.1\r\n${lines.join('')}\r\n`);
  return { socket, received: () => received, [Symbol.dispose]: () => socket.destroy() };
}

/** A TCP relay to one of the tests' own servers, which can be cut and mended. */
export async function startRelay(targetUrl) {
  const sockets = new Set();
  const state = { isUp: true, bytesLeft: Number.POSITIVE_INFINITY, sent: 0 };
  const cut = () => {
    state.isUp = false;
    for (const socket of sockets) socket.destroy();
  };
  const server = createServer((near) => {
    if (!state.isUp) return near.destroy();
    const far = connect(Number(new URL(targetUrl).port), '127.0.0.1');
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.on('error', () => to.destroy()).pipe(to);
      from.on('close', () => {
        sockets.delete(from);
        to.destroySoon();
        to.resume();
      });
    }
    near.on('data', (data) => {
      state.sent += data.length;
      state.bytesLeft -= data.length;
      if (state.bytesLeft <= 0) cut();
    });
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = new URL(targetUrl);
  url.port = server.address().port;
  return {
    url: url.href.replace(/\/$/, ''),
    state,
    connections: () => sockets.size / 2,
    cut,
    /** Cuts once this many more bytes have gone to the server. */
    cutAfter: (bytes) => Object.assign(state, { bytesLeft: bytes }),
    mend: () => Object.assign(state, { isUp: true, bytesLeft: Number.POSITIVE_INFINITY }),
    [Symbol.dispose]() {
      cut();
      server.close();
    },
  };
}
