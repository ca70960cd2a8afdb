import readExif from 'exif-reader';
import type { Metadata } from 'sharp';
import { MiB } from '../../../../shared/lib/bytes.ts';
import { cleanText } from '../../../../shared/lib/names.ts';
import type { AssetMetadata } from '../schemas.ts';

const MAX_TEXT = 100;
const MAX_TIFF_BYTES = 64 * MiB;

function toText(value: unknown): string {
  return typeof value === 'string' ? cleanText(value.slice(0, MAX_TEXT)) : '';
}

/** `NIKON CORPORATION` and `NIKON D850` make `NIKON D850`. */
function describeCamera(make: string, model: string): string {
  const [brand = ''] = make.toLowerCase().split(' ');
  return model.toLowerCase().startsWith(brand) ? model : `${make} ${model}`.trim();
}

/** EXIF gives the time on the camera's clock, which the library reads as if it were UTC. */
function formatTakenAt(taken: unknown, offset: string): string {
  if (!(taken instanceof Date) || !(taken.getUTCFullYear() > 1900 && taken.getUTCFullYear() < 10_000))
    return '';
  return taken.toISOString().slice(0, 19) + (/^[+-]\d\d:\d\d$/.test(offset) ? offset : '');
}

/** A TIFF is itself laid out as EXIF is. */
async function exifBytes({ exif, format }: Metadata, path: string): Promise<Buffer | undefined> {
  return (
    exif ??
    (format === 'tiff' ? Buffer.from(await Bun.file(path).slice(0, MAX_TIFF_BYTES).arrayBuffer()) : undefined)
  );
}

/** Date taken and camera. Never the position. */
export async function exifFacts(metadata: Metadata, path: string): Promise<AssetMetadata> {
  const bytes = await exifBytes(metadata, path);
  if (!bytes) return {};
  try {
    const { Image, Photo } = readExif(bytes);
    return {
      takenAt:
        formatTakenAt(
          Photo?.DateTimeOriginal ?? Photo?.DateTimeDigitized,
          toText(Photo?.OffsetTimeOriginal),
        ) || undefined,
      camera: describeCamera(toText(Image?.Make), toText(Image?.Model)) || undefined,
    };
  } catch {
    // Broken metadata is no reason to turn a picture away.
    return {};
  }
}
