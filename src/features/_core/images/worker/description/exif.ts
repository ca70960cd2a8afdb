import readExif from 'exif-reader';
import { KiB, MiB } from '../../../../../shared/lib/bytes.ts';
import { readDirectories, TAG, tagValue } from '../../tiff-directories.ts';
import type { Description } from './types.ts';

const HEAD_SIZE = 256 * KiB;
const MAX_BLOCK_SIZE = 64 * MiB;
/** The bytes that come just before an EXIF block in CR3 (two blocks), MRW, JPEG 2000, PSD, and an embedded JPEG. */
const BLOCK_START = /(?:CMT[12]|\0TTW.{4}|JpgTiffExif->JP2|8BIM.".{6}|Exif\0\0(?:\0\0)?)(?=II\*\0|MM\0\*)/gs;

/** Finds the EXIF blocks of a file that libvips does not read. A TIFF, and most RAW files, are one block. */
export function findExifBlocks(file: Buffer): Buffer[] {
  const head = file.toString('latin1', 0, HEAD_SIZE);
  if (/^(II[*RU]|MM[\0O])/.test(head)) return [file];
  return [...head.matchAll(BLOCK_START)]
    .slice(0, 2)
    .map((match) => file.subarray(match.index + match[0].length));
}

export function readOrientation([block]: Buffer[]): number | undefined {
  if (!block) return undefined;
  const [tags] = readDirectories((offset, length) => block.subarray(offset, offset + length));
  return tagValue(tags, TAG.orientation);
}

/** Olympus and Panasonic put their own number in the TIFF header, which the library would refuse. */
function withStandardHeader(block: Buffer): Buffer {
  if (!/^(II[RU]|MMO)/.test(block.toString('latin1', 0, 3))) return block;
  const header = Buffer.from(block[0] === 0x49 ? 'II*\0' : 'MM\0*');
  return Buffer.concat([header, block.subarray(header.length, MAX_BLOCK_SIZE)]);
}

function toText(value: unknown): string {
  return typeof value === 'string' ? value.replaceAll('\0', ' ').trim() : '';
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

/** The GPS position is deliberately left out. So is the description, which cameras fill with their own name. */
export function parseExif(block: Buffer): Description {
  const { Image, Photo } = readExif(withStandardHeader(block));
  return {
    takenAt: formatTakenAt(
      Photo?.DateTimeOriginal ?? Image?.DateTimeOriginal ?? Photo?.DateTimeDigitized,
      toText(Photo?.OffsetTimeOriginal),
    ),
    camera: describeCamera(toText(Image?.Make), toText(Image?.Model)),
    creator: toText(Image?.Artist),
    copyright: toText(Image?.Copyright),
  };
}
