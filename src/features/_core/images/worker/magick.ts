// ImageMagick in WebAssembly, for the formats that libvips does not read. It cannot reach the disk or
// the network, and is loaded when the first such file arrives.
import type { IMagickImage, MagickFormat } from '@imagemagick/magick-wasm';
import { formatBytes, MiB } from '../../../../shared/lib/bytes.ts';
import type { Size } from '../recipes.ts';
import type { Header } from '../types.ts';
import { BASE_COST } from './loaders/types.ts';

type Library = typeof import('@imagemagick/magick-wasm');

const MAX_FILE_SIZE = 512 * MiB;
const MAX_PIXEL_MEMORY = 2048 * MiB;
const LIBRARY_COST = 100 * MiB;
const BYTES_PER_PIXEL = 20;

const POLICY = `<policymap>
  <policy domain="delegate" rights="none" pattern="*" />
  <policy domain="filter" rights="none" pattern="*" />
  <policy domain="path" rights="none" pattern="@*" />
  <policy domain="coder" rights="none" pattern="*" />
  <policy domain="coder" rights="read" pattern="{BMP,BMP2,BMP3,ICO,PSD,JXL,JP2,J2K,DNG}" />
  <policy domain="coder" rights="read|write" pattern="TIFF" />
</policymap>`;

let loading: Promise<Library> | undefined;

async function loadLibrary(): Promise<Library> {
  const library = await import('@imagemagick/magick-wasm');
  const configuration = library.ConfigurationFiles.default;
  configuration.policy.data = POLICY;
  const wasm = Bun.file(new URL(import.meta.resolve('@imagemagick/magick-wasm/magick.wasm')));
  await library.initializeImageMagick(await wasm.bytes(), configuration);
  library.ResourceLimits.memory = BigInt(MAX_PIXEL_MEMORY);
  library.ResourceLimits.disk = 0n;
  return library;
}

/** Reads a file for a decoder that needs all of it in memory. */
export async function readWholeFile(path: string): Promise<Buffer> {
  const file = Bun.file(path);
  if (file.size > MAX_FILE_SIZE) throw new Error(`the file is larger than ${formatBytes(MAX_FILE_SIZE)}`);
  return Buffer.from(await file.arrayBuffer());
}

async function withImage<T>(
  method: 'ping' | 'read',
  bytes: Uint8Array,
  format: MagickFormat,
  use: (image: IMagickImage, library: Library) => T,
): Promise<T> {
  loading ??= loadLibrary();
  const library = await loading;
  // The first frame of a PSD is the picture with all its layers merged.
  const settings = new library.MagickReadSettings({ format, frameIndex: 0, frameCount: 1 });
  settings.setDefine('dng:use-camera-wb', 'true');
  // Linear interpolation is the fastest, and its flaws vanish when the picture is scaled down.
  settings.setDefine('dng:interpolation-quality', '0');
  const image = library.MagickImage.create();
  try {
    image[method](bytes, settings);
    return use(image, library);
  } catch (error) {
    // After a trap the library's memory may be corrupt, so this process must not decode another file.
    if (error instanceof WebAssembly.RuntimeError) process.exit(1);
    // ImageMagick's messages end with a temporary name and a place in its source code.
    throw error instanceof library.MagickError ? new Error(error.message.replace(/ [`'@].*/s, '')) : error;
  } finally {
    image.dispose();
  }
}

export function magickHeader({ width, height }: Size, fileSize: number): Header {
  const cost = BASE_COST + LIBRARY_COST + 2 * fileSize + width * height * BYTES_PER_PIXEL;
  return { width, height, frames: 1, cost };
}

/** Reads the size without decoding the pixels. */
export function inspectWithMagick(bytes: Uint8Array, format: MagickFormat): Promise<Header> {
  return withImage('ping', bytes, format, (image) => magickHeader(image, bytes.length));
}

/** Decodes to an upright, uncompressed TIFF that keeps the colour profile, for libvips to go on with. */
export function decodeWithMagick(
  bytes: Uint8Array,
  format: MagickFormat,
  { isOpaque = false } = {},
): Promise<Buffer> {
  return withImage('read', bytes, format, (image, { ColorSpace, ColorType, CompressionMethod }) => {
    // Saved selections and spot colours are no part of the picture.
    if (image.metaChannelCount > 0) image.metaChannelCount = 0;
    if (isOpaque) image.hasAlpha = false;
    image.autoOrient();
    const keptSpaces: number[] = [ColorSpace.sRGB, ColorSpace.Gray, ColorSpace.CMYK];
    if (!keptSpaces.includes(image.colorSpace)) {
      // A profile already describes linear values, but it does not describe converted ones.
      const isLinear = image.colorSpace === ColorSpace.RGB || image.colorSpace === ColorSpace.LinearGray;
      if (!isLinear) image.removeProfile('icc');
      if (!image.hasProfile('icc')) image.colorSpace = ColorSpace.sRGB;
    }
    for (const name of image.profileNames) if (name !== 'icc') image.removeProfile(name);
    image.depth = 8;
    image.settings.compression = CompressionMethod.NoCompression;
    if (image.colorSpace === ColorSpace.sRGB)
      image.settings.colorType = image.hasAlpha ? ColorType.TrueColorAlpha : ColorType.TrueColor;
    image.settings.setDefine('tiff:alpha', 'unassociated');
    return image.write('TIFF', (data) => Buffer.from(data));
  });
}
