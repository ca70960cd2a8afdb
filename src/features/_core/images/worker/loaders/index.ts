import sharp from 'sharp';
import { isRawType, MAGICK_FORMATS } from '../../formats.ts';
import type { Source } from '../../types.ts';
import { cameraRawLoader } from './camera-raw.ts';
import { heifLoader } from './heif.ts';
import { magickLoader } from './magick.ts';
import { pdfLoader } from './pdf.ts';
import { pngLoader } from './png.ts';
import { rasterLoader } from './raster.ts';
import { svgLoader } from './svg.ts';
import { tiffLoader } from './tiff.ts';
import type { Loader } from './types.ts';
import { videoLoader } from './video.ts';

/**
 * Blocks the libvips loaders that are not meant for untrusted files. SVG is allowed only from memory,
 * because one loaded from a path could read the files beside it. The loader of Ultra HDR stays blocked:
 * it decodes the whole picture at once, and the JPEG loader reads the same pixels in strips and faster.
 */
export function allowOnlyOurFormats(): void {
  sharp.block({ operation: ['VipsForeignLoad'] });
  sharp.unblock({
    operation: ['Jpeg', 'Png', 'Nsgif', 'Webp', 'Heif', 'Tiff', 'SvgBuffer'].map(
      (format) => `VipsForeignLoad${format}`,
    ),
  });
}

export function loaderFor({ mimeType }: Source): Loader {
  if (mimeType === 'application/pdf') return pdfLoader;
  if (mimeType.startsWith('video/')) return videoLoader;
  if (mimeType === 'image/svg+xml') return svgLoader;
  if (mimeType === 'image/tiff') return tiffLoader;
  if (isRawType(mimeType)) return cameraRawLoader;
  const magickFormat = MAGICK_FORMATS.get(mimeType);
  if (magickFormat) return magickLoader(magickFormat);
  if (mimeType === 'image/png') return pngLoader;
  return /^image\/(hei|avif)/.test(mimeType) ? heifLoader : rasterLoader;
}
