// The entry of a thread that helps a decoder process with a HEIC's tiles.
import { fullGC } from 'bun:jsc';
import { decodeTiles, type TileJob } from './tiles.ts';

declare const self: Worker;

self.onmessage = ({ data }: MessageEvent<TileJob>): void => {
  self.postMessage(decodeTiles(data));
  // The shared planes are freed only when every thread has collected its reference to them.
  setTimeout(fullGC);
};
