// The entry of the hashing thread.
import { fullGC } from 'bun:jsc';
import type { HashRequest } from './thread.ts';

declare const self: Worker;

const streams = new Map<number, { hasher: Bun.CryptoHasher; bytes: Uint8Array }>();

self.onmessage = ({ data: { id, memory, start, length, isLast } }: MessageEvent<HashRequest>): void => {
  const { hasher, bytes } = streams.getOrInsertComputed(id, () => ({
    hasher: new Bun.CryptoHasher('sha256'),
    bytes: new Uint8Array(memory as SharedArrayBuffer),
  }));
  hasher.update(bytes.subarray(start, start + length));
  self.postMessage(isLast ? hasher.digest('hex') : '');
  if (!isLast) return;
  streams.delete(id);
  // This thread allocates too little to trigger a collection, so it would never release the shared memory.
  setImmediate(fullGC);
};
