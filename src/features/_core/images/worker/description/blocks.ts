// Finds a file's EXIF, IPTC and XMP blocks.
import { brotliDecompressSync } from 'node:zlib';
import { MiB } from '../../../../../shared/lib/bytes.ts';
import { isPreviewedImageType } from '../../formats.ts';
import type { Source } from '../../types.ts';
import { readMetadata } from '../loaders/raster.ts';
import { findExifBlocks } from './exif.ts';
import { findIptcResource } from './iptc.ts';
import { findXmpPacket } from './xmp.ts';

export interface MetadataBlocks {
  exif: Buffer[];
  iptc?: Buffer;
  xmp?: Buffer;
}

const MAX_SEARCHED_BYTES = 64 * MiB;
const MAX_BOX_SIZE = 8 * MiB;

async function readStart(path: string): Promise<Buffer> {
  return Buffer.from(await Bun.file(path).slice(0, MAX_SEARCHED_BYTES).arrayBuffer());
}

/** JPEG XL keeps metadata in boxes, which its encoder compresses with Brotli by default. */
function readJpegXlBoxes(file: Buffer): MetadataBlocks {
  const blocks: MetadataBlocks = { exif: [] };
  for (let at = 0, size = 0; at + 12 <= file.length; at += size) {
    size = file.readUInt32BE(at) || file.length - at;
    if (size < 8) break;
    const isCompressed = file.toString('latin1', at + 4, at + 8) === 'brob';
    const start = at + (isCompressed ? 12 : 8);
    const type = file.toString('latin1', start - 4, start);
    if (type !== 'Exif' && type !== 'xml ') continue;
    const stored = file.subarray(start, at + size);
    const content = isCompressed ? brotliDecompressSync(stored, { maxOutputLength: MAX_BOX_SIZE }) : stored;
    if (type === 'Exif') blocks.exif = [content.subarray(4 + content.readUInt32BE(0))];
    else blocks.xmp = content;
  }
  return blocks;
}

function searchFile(file: Buffer): MetadataBlocks {
  return { exif: findExifBlocks(file), iptc: findIptcResource(file), xmp: findXmpPacket(file) };
}

export async function readMetadataBlocks({ path, mimeType }: Source): Promise<MetadataBlocks> {
  if (mimeType === 'image/jxl') return readJpegXlBoxes(await readStart(path));
  if (isPreviewedImageType(mimeType)) return searchFile(await readStart(path));
  const known = await readMetadata(path).catch(() => undefined);
  if (!known) return searchFile(await readStart(path));
  const exif = known.format === 'tiff' ? await readStart(path) : known.exif;
  return { exif: exif ? [exif] : [], iptc: known.iptc, xmp: known.xmp };
}
