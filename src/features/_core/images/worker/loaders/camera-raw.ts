// Camera RAW files. The JPEG that the camera embedded is fast to read and looks as the photographer
// saw it, so the sensor data is developed only when that JPEG is missing or small.
import sharp from 'sharp';
import type { Size } from '../../recipes.ts';
import { findExifBlocks, readOrientation } from '../description/exif.ts';
import { decodeWithMagick, inspectWithMagick, magickHeader, readWholeFile } from '../magick.ts';
import { fromPixels, readPixels } from '../pixels.ts';
import { type EmbeddedJpeg, findLargestJpeg } from './embedded-jpeg.ts';
import { inspectRaster, loadRaster } from './raster.ts';
import type { Loader, Picture } from './types.ts';

/** Enough for every variant. Many Sony cameras embed 1616 pixels, and developing their files is slow. */
const AMPLE_PREVIEW_SIDE = 1600;
/** An embedded JPEG whose longest side is below this is a thumbnail, and is never published. */
const MIN_PREVIEW_SIDE = 640;

/** For each EXIF orientation from 1 to 8: whether to mirror, and then how far to turn clockwise. */
const CORRECTIONS: [mirror: boolean, degrees: number][] = [
  [false, 0],
  [true, 0],
  [false, 180],
  [true, 180],
  [true, 270],
  [false, 90],
  [true, 90],
  [false, 270],
];

interface RawFile {
  bytes: Buffer;
  preview: EmbeddedJpeg | undefined;
  orientation: number | undefined;
}

async function openRaw(path: string): Promise<RawFile> {
  const bytes = await readWholeFile(path);
  const jpeg = findLargestJpeg(bytes);
  const preview = jpeg && Math.max(jpeg.width, jpeg.height) >= MIN_PREVIEW_SIDE ? jpeg : undefined;
  return { bytes, preview, orientation: readOrientation(findExifBlocks(bytes)) };
}

/** Without a known orientation, as in Canon's old CRW, only the RAW decoder can turn the picture upright. */
function isPreviewEnough({ width, height }: Size, orientation: number | undefined): boolean {
  return orientation !== undefined && Math.max(width, height) >= AMPLE_PREVIEW_SIDE;
}

/** The embedded JPEG is stored as the sensor lies, and usually has no orientation tag of its own. */
async function loadPreview({ bytes }: EmbeddedJpeg, orientation = 1): Promise<Picture> {
  const picture = await loadRaster(bytes);
  const { orientation: own = 1 } = await sharp(bytes, { limitInputPixels: false }).metadata();
  if (own !== 1) return picture;
  const [mirror, degrees] = CORRECTIONS[orientation - 1] ?? [false, 0];
  const turn = (size: Size): Size => (degrees % 180 ? { width: size.height, height: size.width } : size);
  return {
    ...picture,
    size: turn(picture.size),
    scaled: async (size, failOn) =>
      fromPixels(
        await readPixels(
          fromPixels(await readPixels(await picture.scaled(turn(size), failOn)))
            .flop(mirror)
            .rotate(degrees),
        ),
      ),
  };
}

async function loadPicture({ bytes, preview, orientation }: RawFile): Promise<Picture> {
  if (preview && isPreviewEnough(preview, orientation)) return loadPreview(preview, orientation);
  try {
    return await loadRaster(await decodeWithMagick(bytes, 'DNG'));
  } catch {
    if (!preview) throw new Error('its sensor data cannot be decoded, and it holds no large preview');
    const picture = await loadPreview(preview, orientation);
    const { width, height } = picture.size;
    const message = `The sensor data cannot be decoded, so the camera's preview of ${width}×${height} pixels is shown.`;
    return { ...picture, warnings: [{ code: 'embedded_preview_used', message }] };
  }
}

export const cameraRawLoader: Loader = {
  async inspect(path) {
    const { bytes, preview, orientation } = await openRaw(path);
    if (preview && isPreviewEnough(preview, orientation)) {
      const header = await inspectRaster(preview.bytes);
      return { ...header, cost: header.cost + bytes.length };
    }
    // If the sensor data is unreadable, `load` falls back to the preview or says why it cannot.
    return inspectWithMagick(bytes, 'DNG').catch(() =>
      magickHeader(preview ?? { width: 1, height: 1 }, bytes.length),
    );
  },

  async load(path) {
    return { ...(await loadPicture(await openRaw(path))), isPreview: true };
  },
};
