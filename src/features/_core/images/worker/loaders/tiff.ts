// libvips reads most TIFFs. This loader corrects what it gets wrong, and gives the rest to ImageMagick.
import { closeSync, openSync, readSync } from 'node:fs';
import type { Size } from '../../recipes.ts';
import { type Directory, holdsSensorData, readDirectories, TAG, tagValue } from '../../tiff-directories.ts';
import { decodeWithMagick, inspectWithMagick, readWholeFile } from '../magick.ts';
import { fromPixels, readPixels } from '../pixels.ts';
import { cameraRawLoader } from './camera-raw.ts';
import { loadRaster, rasterLoader, readMetadata } from './raster.ts';
import { type Loader, type Picture, resized } from './types.ts';

const OLD_JPEG = 6;
const CMYK = 5;
const SEPARATE_PLANES = 2;
const UNSPECIFIED_SAMPLE = 0;
const LIBVIPS_BIT_DEPTHS = [1, 2, 4, 8, 16, 32, 64];
/** Resolutions that differ by less than this factor are rounding, and by more than `MAX_STRETCH` a mistake. */
const MIN_STRETCH = 1.02;
const MAX_STRETCH = 8;

const ONLY_PREVIEW = {
  code: 'embedded_preview_used',
  message: 'The file holds a larger picture than the preview that is shown.',
};

function readFileDirectories(path: string): Directory[] {
  const descriptor = openSync(path, 'r');
  const { size } = Bun.file(path);
  try {
    return readDirectories((offset, length) => {
      const bytes = Buffer.alloc(length);
      return bytes.subarray(0, offset < size ? readSync(descriptor, bytes, 0, length, offset) : 0);
    });
  } finally {
    closeSync(descriptor);
  }
}

async function needsMagick(path: string, tags: Directory): Promise<boolean> {
  const bits = tagValue(tags, TAG.bitsPerSample) ?? 1;
  const isTiled = tags.has(TAG.tileWidth);
  return (
    !LIBVIPS_BIT_DEPTHS.includes(bits) ||
    (tagValue(tags, TAG.compression) === OLD_JPEG && isTiled) ||
    (tagValue(tags, TAG.planarConfiguration) === SEPARATE_PLANES && (isTiled || bits !== 8)) ||
    (tagValue(tags, TAG.photometric) === CMYK && bits !== 8) ||
    (tags.get(TAG.extraSamples)?.length ?? 0) > 1 ||
    !(await readMetadata(path).catch(() => undefined))
  );
}

/** An unspecified extra channel holds something like a saved selection or infrared, not transparency. */
function hasOnlyUnspecifiedExtras(tags: Directory): boolean {
  const extras = tags.get(TAG.extraSamples) ?? [];
  return extras.length > 0 && extras.every((kind) => kind === UNSPECIFIED_SAMPLE);
}

/** The channel must go before scaling, which would otherwise weigh each colour by it. */
function withoutExtraChannel(picture: Picture): Picture {
  return {
    ...picture,
    async scaled(size, failOn) {
      const whole = await picture.scaled(picture.size, failOn);
      return resized(fromPixels(await readPixels(whole.removeAlpha())), size);
    },
  };
}

/** Stretches the side with the lower resolution. A fax, for example, has 204 by 98 dots per inch. */
function withSquarePixels({ width, height }: Size, tags: Directory): Size {
  const stored = (tagValue(tags, TAG.xResolution) ?? 0) / (tagValue(tags, TAG.yResolution) ?? 0);
  const stretch = Math.max(stored, 1 / stored);
  if (!(stretch >= MIN_STRETCH && stretch <= MAX_STRETCH)) return { width, height };
  const isTurned = (tagValue(tags, TAG.orientation) ?? 1) > 4;
  return stored > 1 !== isTurned
    ? { width, height: Math.round(height * stretch) }
    : { width: Math.round(width * stretch), height };
}

async function loadStored(path: string, tags: Directory): Promise<Picture> {
  const isOpaque = hasOnlyUnspecifiedExtras(tags);
  if (await needsMagick(path, tags)) {
    const picture = await loadRaster(await decodeWithMagick(await readWholeFile(path), 'TIFF', { isOpaque }));
    const pages = (await readMetadata(path).catch(() => undefined))?.pages ?? 1;
    return pages > 1 ? { ...picture, metadata: { pages } } : picture;
  }
  const picture = await rasterLoader.load(path);
  return isOpaque ? withoutExtraChannel(picture) : picture;
}

/** A RAW file arrives here if it has neither its usual extension nor its tags near the start. */
export const tiffLoader: Loader = {
  async inspect(path) {
    const directories = readFileDirectories(path);
    if (holdsSensorData(directories)) return cameraRawLoader.inspect(path);
    const [tags = new Map()] = directories;
    return (await needsMagick(path, tags))
      ? inspectWithMagick(await readWholeFile(path), 'TIFF')
      : rasterLoader.inspect(path);
  },

  async load(path) {
    const directories = readFileDirectories(path);
    if (holdsSensorData(directories)) return { ...(await cameraRawLoader.load(path)), isPreview: false };
    const [tags = new Map()] = directories;
    const picture = await loadStored(path, tags);
    const width = (directory: Directory): number => tagValue(directory, TAG.width) ?? 0;
    const isThumbnail = directories.some((other) => width(other) > width(tags));
    const warnings = isThumbnail ? [ONLY_PREVIEW] : picture.warnings;
    return { ...picture, size: withSquarePixels(picture.size, tags), warnings };
  },
};
