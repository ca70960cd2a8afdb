import { MiB } from '../../../shared/lib/bytes.ts';
import { BlockPool } from '../memory/block-pool.ts';
import { paceCollector } from '../memory/index.ts';
import { HashThread } from './thread.ts';

/** SHA-256 of a stream. A chunk is not kept beyond its `update`. */
export interface Hasher extends Disposable {
  update(chunk: Uint8Array): Promise<void> | undefined;
  digest(): Promise<string> | string;
}

const THREAD_FROM = 16 * MiB;
const BLOCK = 1 * MiB;
const BLOCKS_IN_FLIGHT = 6;

let lastId = 0;

function inline(): Hasher {
  const hasher = new Bun.CryptoHasher('sha256');
  return {
    update: (chunk) => void hasher.update(chunk),
    digest: () => hasher.digest('hex'),
    [Symbol.dispose]: () => {},
  };
}

function threaded(): Hasher {
  const thread = HashThread.join();
  const id = ++lastId;
  const memory = new SharedArrayBuffer(BLOCKS_IN_FLIGHT * BLOCK);
  let [made, sent] = [0, 0];
  const hash = ({ byteOffset: start, length }: Uint8Array, isLast: boolean): Promise<string> =>
    thread.hash({ id, memory: sent++ === 0 ? memory : undefined, start, length, isLast });
  const blocks = new BlockPool(
    BLOCKS_IN_FLIGHT,
    () => new Uint8Array(memory, made++ * BLOCK, BLOCK),
    (block) => hash(block, false),
  );
  let ending: Promise<string> | undefined;
  const end = (rest: Uint8Array): Promise<string> => {
    ending ??= hash(rest, true);
    return ending;
  };
  return {
    update: (chunk) => blocks.add(chunk),
    digest: async () => end(await blocks.finish()),
    [Symbol.dispose]() {
      // Ending the stream makes the thread release its state, even if the upload was interrupted.
      end(new Uint8Array()).catch(() => {});
      thread.leave();
      // Shared memory is freed only after both threads have garbage-collected it.
      paceCollector(made * BLOCK);
    },
  };
}

/** A stream that is expected to be large is hashed on another core, while this one receives it. */
export function createHasher(expectedSize = 0): Hasher {
  return expectedSize >= THREAD_FROM ? threaded() : inline();
}
