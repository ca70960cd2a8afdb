// BMP, ICO, PSD, JPEG XL and JPEG 2000.
import type { MagickFormat } from '@imagemagick/magick-wasm';
import { decodeWithMagick, inspectWithMagick, readWholeFile } from '../magick.ts';
import { extractLargestIcon } from './icon.ts';
import { inspectRaster, loadRaster } from './raster.ts';
import type { Loader } from './types.ts';

export function magickLoader(format: MagickFormat): Loader {
  const read = async (path: string): Promise<{ bytes: Buffer; isPng?: boolean }> => {
    const bytes = await readWholeFile(path);
    return format === 'ICO' ? extractLargestIcon(bytes) : { bytes };
  };
  return {
    async inspect(path) {
      const { bytes, isPng } = await read(path);
      return isPng ? inspectRaster(bytes) : inspectWithMagick(bytes, format);
    },

    async load(path) {
      const { bytes, isPng } = await read(path);
      const picture = await loadRaster(isPng ? bytes : await decodeWithMagick(bytes, format));
      return { ...picture, isPreview: true };
    },
  };
}
