// Two copies of libde265 behind one interface: the system's, and the one in WebAssembly.
import { toArrayBuffer } from 'bun:ffi';
import type { Size } from '../../recipes.ts';
import { openSystemDecoder, type SystemDecoder } from '../../system-decoder.ts';
import type { CodePoints } from './boxes.ts';
import { discardLibheif, loadLibheif } from './libheif.ts';

/** How the planes combine to RGB. */
export type Encoding = Pick<CodePoints, 'matrix' | 'isFullRange'>;

/** A view of the decoder's own memory, which is valid only inside the function that receives it. */
export interface Frame extends Encoding {
  plane(channel: number): Size & { bytes: Uint8Array; stride: number };
}

/** Decodes one picture from its NAL units and passes it to `use`. Throws if they hold none. */
export type HevcDecoder = (units: Buffer[], use: (frame: Frame) => void) => void;

function runUntilPicture<Picture>(step: () => boolean, nextPicture: () => Picture | null): Picture {
  for (let hasMore = true; hasMore; ) {
    hasMore = step();
    const picture = nextPicture();
    if (picture) return picture;
  }
  throw new Error('a tile holds no picture');
}

let library: SystemDecoder | undefined | null = null;

/** With `threads`, libde265 decodes several rows of one picture at once, if its encoder allowed for that. */
export function findSystemDecoder(threads = 0): HevcDecoder | undefined {
  if (library === null) library = openSystemDecoder();
  const api = library?.symbols;
  if (!api) return undefined;
  return (units, use) => {
    const decoder = api.de265_new_decoder();
    if (!decoder) throw new Error('the decoder could not start');
    try {
      if (threads > 1) api.de265_start_worker_threads(decoder, threads);
      for (const unit of units) api.de265_push_NAL(decoder, unit, unit.length, 0, null);
      api.de265_flush_data(decoder);
      const output = new Int32Array(1);
      const picture = runUntilPicture(
        () => api.de265_decode(decoder, output) === 0 && output[0] !== 0,
        () => api.de265_get_next_picture(decoder),
      );
      use({
        matrix: api.de265_get_image_matrix_coefficients(picture),
        isFullRange: api.de265_get_image_full_range_flag(picture) !== 0,
        plane(channel) {
          const start = api.de265_get_image_plane(picture, channel, output);
          if (!start) throw new Error('a tile lacks a plane');
          const [stride = 0] = output;
          const height = api.de265_get_image_height(picture, channel);
          const bytes = new Uint8Array(toArrayBuffer(start, 0, stride * height));
          return { bytes, stride, height, width: api.de265_get_image_width(picture, channel) };
        },
      });
    } finally {
      api.de265_free_decoder(decoder);
    }
  };
}

export function webAssemblyDecoder(module?: WebAssembly.Module): HevcDecoder {
  return (units, use) => {
    const api = loadLibheif(module);
    // The first four bytes take the numbers that libde265 returns through a pointer, and the rest one unit.
    const output = api._malloc(4 + units.reduce((most, { length }) => Math.max(most, length), 0));
    try {
      const decoder = api._de265_new_decoder();
      if (!output || !decoder) throw new Error('the decoder could not start');
      for (const unit of units) {
        api.HEAPU8.set(unit, output + 4);
        api._de265_push_NAL(decoder, output + 4, unit.length, 0, 0, 0);
      }
      api._de265_flush_data(decoder);
      const picture = runUntilPicture(
        () => api._de265_decode(decoder, output) === 0 && api.HEAP32[output >> 2] !== 0,
        () => api._de265_get_next_picture(decoder),
      );
      use({
        matrix: api._de265_get_image_matrix_coefficients(picture),
        isFullRange: api._de265_get_image_full_range_flag(picture) !== 0,
        plane: (channel) => ({
          bytes: api.HEAPU8.subarray(api._de265_get_image_plane(picture, channel, output)),
          stride: api.HEAP32[output >> 2] ?? 0,
          width: api._de265_get_image_width(picture, channel),
          height: api._de265_get_image_height(picture, channel),
        }),
      });
      api._de265_free_decoder(decoder);
      api._free(output);
    } catch (error) {
      discardLibheif();
      throw error;
    }
  };
}
