import sharp from 'sharp';
import type { Source } from '../../types.ts';
import { heifLoader } from './heif.ts';
import { pdfLoader } from './pdf.ts';
import { pngLoader } from './png.ts';
import { rasterLoader } from './raster.ts';
import { svgLoader } from './svg.ts';
import type { Loader } from './types.ts';
import { videoLoader } from './video.ts';

/** libvips has loaders that are not meant for strangers' files. SVG from a path could read the files beside it. */
export function allowOnlyOurFormats(): void {
  sharp.block({ operation: ['VipsForeignLoad'] });
  sharp.unblock({
    operation: ['Jpeg', 'Uhdr', 'Png', 'Nsgif', 'Webp', 'Heif', 'Tiff', 'SvgBuffer'].map(
      (format) => `VipsForeignLoad${format}`,
    ),
  });
}

export function loaderFor({ mimeType }: Source): Loader {
  if (mimeType === 'application/pdf') return pdfLoader;
  if (mimeType.startsWith('video/')) return videoLoader;
  if (mimeType === 'image/svg+xml') return svgLoader;
  if (mimeType === 'image/png') return pngLoader;
  return /^image\/(hei|avif)/.test(mimeType) ? heifLoader : rasterLoader;
}
