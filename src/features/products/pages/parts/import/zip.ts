// Reads only a ZIP's list of files. Each file is unpacked from the disk when it is needed.
import { BlobReader, BlobWriter, type FileEntry, ZipReader } from '@zip.js/zip.js/lib/zip-core-custom.js';
import { cleanName, splitName } from '../../../../../shared/lib/names.ts';
import { chooseDecoder, type Decoder, decodeUtf8 } from './name-encodings.ts';
import { isJunk, type Photo } from './photo.ts';
import { matchNames } from './requests.ts';

/** The number of names with which each encoding is tried. */
const SAMPLE_SIZE = 100;

function readUnicodeName({ filename, filenameUTF8, rawFilename }: FileEntry): string | undefined {
  return filenameUTF8 ? filename : decodeUtf8(rawFilename);
}

async function findLegacyDecoder(entries: FileEntry[]): Promise<Decoder | undefined> {
  const legacy = entries.filter((entry) => readUnicodeName(entry) === undefined);
  const sample = legacy.filter((_, at) => at % Math.ceil(legacy.length / SAMPLE_SIZE) === 0);
  if (sample.length === 0) return undefined;
  return chooseDecoder(async (decode) => {
    const matches = await matchNames(sample.map((entry) => decode(entry.rawFilename, entry.filename)));
    return matches.filter(({ status }) => status === 'matched').length;
  });
}

async function listEntries(zip: File, limit: number): Promise<FileEntry[]> {
  // Nothing is written to a disk under these names, so an odd one is harmless.
  const reader = new ZipReader(new BlobReader(zip), { useWebWorkers: false, filenameValidation: 'tolerant' });
  const entries: FileEntry[] = [];
  try {
    for await (const entry of reader.getEntriesGenerator()) {
      if (!entry.directory && !isJunk(entry.filename)) entries.push(entry);
      if (entries.length > limit) break;
      if (entries.length % 200 === 199) await new Promise((resolve) => setTimeout(resolve));
    }
  } catch (cause) {
    throw new Error(`"${zip.name}" cannot be read as a ZIP. It may not have been downloaded completely.`, {
      cause,
    });
  }
  if (entries.some(({ encrypted }) => encrypted))
    throw new Error(`"${zip.name}" has a password. Unpack it first, and then drop its folder here.`);
  return entries;
}

/** Lists up to one more file than `limit`. The ZIP's own name counts as a folder, since it may be a SKU. */
export async function readZip(zip: File, zipPath: string, limit: number, maxSize: number): Promise<Photo[]> {
  const entries = await listEntries(zip, limit);
  const decode = await findLegacyDecoder(entries);
  return entries.flatMap((entry) => {
    const name = readUnicodeName(entry) ?? decode?.(entry.rawFilename, entry.filename) ?? entry.filename;
    const path = `${splitName(zipPath)[0]}/${name.replaceAll('\\', '/')}`.normalize();
    async function read(): Promise<File> {
      if (entry.uncompressedSize > maxSize) throw new Error('The file is too large to upload.');
      const blob = await entry.getData(new BlobWriter(), { checkCrc32: true }).catch((cause) => {
        throw new Error('The file cannot be unpacked. Unpack the ZIP yourself, and drop its folder.', {
          cause,
        });
      });
      return new File([blob], cleanName(path));
    }
    return path.endsWith('/') || isJunk(path) ? [] : [{ path, size: entry.uncompressedSize, read }];
  });
}
