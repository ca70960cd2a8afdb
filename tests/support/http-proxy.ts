import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/**
 * A proxy to one of the tests' own servers, for faults in single requests. `proxy.fault` gets each
 * request line and may return `{ cutAfter, how }`, to break the connection after that many bytes of
 * the response, or `{ status, body }`, to respond in the server's place. `proxy.sent` and
 * `proxy.received` count the bytes to and from the server.
 */
export async function startFaultProxy(targetUrl) {
  const sockets = new Set();
  const server = createServer((near) => {
    const far = connect(Number(new URL(targetUrl).port), '127.0.0.1');
    let fault;
    let sent = 0;
    let bodyLeft = 0;
    for (const socket of [near, far]) sockets.add(socket.on('error', () => {}));
    near.on('close', () => far.destroy());
    far.on('end', () => near.end());
    near.on('data', (data) => {
      if (bodyLeft <= 0) {
        const head = data.toString('latin1', 0, data.indexOf('\r\n\r\n') + 4);
        bodyLeft = head.length + Number(/^content-length: (\d+)/im.exec(head)?.[1] ?? 0);
        fault = proxy.fault(head.slice(0, head.indexOf(' HTTP/')));
        sent = 0;
      }
      bodyLeft -= data.length;
      proxy.sent += data.length;
      if (!fault?.status) far.write(data);
      else if (bodyLeft <= 0)
        near.write(`HTTP/1.1 ${fault.status} X\r\nContent-Length: ${fault.body.length}\r\n\r\n${fault.body}`);
    });
    far.on('data', (data) => {
      const room = (fault?.cutAfter ?? Number.POSITIVE_INFINITY) - sent;
      sent += data.length;
      proxy.received += data.length;
      if (data.length < room) return void near.write(data);
      far.destroy();
      proxy.cuts++;
      near.write(data.subarray(0, room), () => (fault.how === 'close' ? near.end() : near.resetAndDestroy()));
    });
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const proxy = {
    url: `http://127.0.0.1:${server.address().port}`,
    fault: () => undefined,
    cuts: 0,
    sent: 0,
    received: 0,
    [Symbol.dispose]() {
      for (const socket of sockets) socket.destroy();
      server.close();
    },
  };
  return proxy;
}
