// A service needs its port before it starts, to build its URLs, and keeps the port when it restarts. So a test
// process reserves ports in blocks. It listens on a block's first port until it exits, which keeps every other test
// process out of the block, and it hands out each of the block's other ports only once.

/** The blocks lie below the range from which systems pick ports, so no outgoing connection takes one either. */
const FIRST_PORT = 12_000;
const BLOCK_SIZE = 50;
const BLOCK_COUNT = 400;

let nextPort = 0;
let endOfBlock = 0;

function tryListen(port) {
  try {
    return Bun.listen({ hostname: '127.0.0.1', port, socket: { data() {} } });
  } catch (error) {
    if (error.code !== 'EADDRINUSE') throw error;
  }
}

function isUsedByAnotherProgram(port) {
  const listener = tryListen(port);
  listener?.stop(true);
  return !listener;
}

const locks = [];

function reserveBlock() {
  const start = Math.floor(Math.random() * BLOCK_COUNT);
  for (let tried = 0; tried < BLOCK_COUNT; tried++) {
    const first = FIRST_PORT + ((start + tried) % BLOCK_COUNT) * BLOCK_SIZE;
    const lock = tryListen(first);
    if (!lock) continue;
    lock.unref();
    locks.push(lock);
    [nextPort, endOfBlock] = [first + 1, first + BLOCK_SIZE];
    return;
  }
  throw new Error('Every block of test ports is reserved.');
}

/** Returns the first of `count` consecutive ports, which no other test can get while this process lives. */
export function freePort(count = 1) {
  if (count >= BLOCK_SIZE) throw new Error(`At most ${BLOCK_SIZE - 1} consecutive ports can be reserved.`);
  for (;;) {
    if (nextPort + count > endOfBlock) reserveBlock();
    const ports = Array.from({ length: count }, () => nextPort++);
    if (!ports.some(isUsedByAnotherProgram)) return ports[0];
  }
}
