// Buffers that hold one part of a large upload. The system must clear every page of a new buffer, which
// costs more than filling it, so a few are kept for the next part.
import { free } from './index.ts';

const MAX_SPARE = 4;
const IDLE_MS = 2000;

const spare: Uint8Array[] = [];
let expiry: Timer | undefined;

/** The buffer still holds what its last user wrote. */
export function takePartBuffer(size: number): Uint8Array {
  const index = spare.findIndex(({ length }) => length === size);
  return (index >= 0 && spare.splice(index, 1)[0]) || Buffer.allocUnsafeSlow(size);
}

/** Nothing may read the buffer afterwards. */
export function returnPartBuffer(buffer: Uint8Array): void {
  spare.push(buffer);
  spare.splice(0, spare.length - MAX_SPARE).forEach(free);
  clearTimeout(expiry);
  expiry = setTimeout(() => spare.splice(0).forEach(free), IDLE_MS).unref();
}
