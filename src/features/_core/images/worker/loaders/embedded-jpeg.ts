import type { Size } from '../../recipes.ts';

export type EmbeddedJpeg = Size & { bytes: Buffer };

const JPEG_START = Buffer.from([0xff, 0xd8, 0xff]);
const START_OF_SCAN = 0xda;
const MAX_SEGMENTS = 200;
/** Baseline, extended and progressive. Sensor data is stored as lossless JPEG, which has another marker. */
const FRAME_MARKERS = [0xc0, 0xc1, 0xc2];

/** Returns the size of the JPEG, if the bytes really start an eight-bit colour one. */
function readJpegSize(jpeg: Buffer): Size | undefined {
  let size: Size | undefined;
  let at = 2;
  for (let segment = 0; segment < MAX_SEGMENTS && at + 10 <= jpeg.length && jpeg[at] === 0xff; segment++) {
    const marker = jpeg.readUInt8(at + 1);
    if (marker === START_OF_SCAN) return size;
    if (FRAME_MARKERS.includes(marker) && jpeg[at + 4] === 8 && jpeg[at + 9] === 3)
      size = { width: jpeg.readUInt16BE(at + 7), height: jpeg.readUInt16BE(at + 5) };
    at += marker === 0xff ? 1 : 2 + jpeg.readUInt16BE(at + 2);
  }
  return undefined;
}

/**
 * Finds the largest JPEG inside a RAW file. Each maker points to it in a different way, often from a
 * private note, so this searches the bytes instead.
 */
export function findLargestJpeg(file: Buffer): EmbeddedJpeg | undefined {
  let largest: EmbeddedJpeg | undefined;
  for (let at = file.indexOf(JPEG_START); at >= 0; at = file.indexOf(JPEG_START, at + 1)) {
    const bytes = file.subarray(at);
    const size = readJpegSize(bytes);
    if (size && size.width * size.height > (largest ? largest.width * largest.height : 0))
      largest = { ...size, bytes };
  }
  return largest;
}
