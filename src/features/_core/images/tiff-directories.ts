// Reads the numeric tags of a TIFF or BigTIFF. libvips does not report them, and they decide which
// decoder a file needs.

export const TAG = {
  subfileType: 254,
  width: 256,
  height: 257,
  bitsPerSample: 258,
  compression: 259,
  photometric: 262,
  make: 271,
  orientation: 274,
  xResolution: 282,
  yResolution: 283,
  planarConfiguration: 284,
  tileWidth: 322,
  subDirectories: 330,
  extraSamples: 338,
  dngVersion: 50_706,
};

/** The first values of each known tag. A text is given as its character codes. */
export type Directory = Map<number, number[]>;

/** Returns fewer bytes than asked for at the end of the data. */
export type ReadBytes = (offset: number, length: number) => Buffer;

const KNOWN_TAGS = new Set(Object.values(TAG));
const MAX_VALUES = 16;
const MAX_ENTRIES = 1000;
const RATIONAL = 5;
/** The bytes that one value takes, by TIFF's number for its type. */
const VALUE_SIZES: Record<number, number> = { 1: 1, 2: 1, 3: 2, 4: 4, 5: 8, 7: 1, 13: 4, 16: 8, 18: 8 };

/** Colour filter array and linear raw. */
const SENSOR_PHOTOMETRICS = [32_803, 34_892];
/** Sony's, Epson's, Samsung's, Nikon's, Kodak's and Pentax's own schemes. */
const SENSOR_COMPRESSIONS = [32_767, 32_769, 32_770, 34_713, 65_000, 65_535];

export function tagValue(directory: Directory | undefined, tag: number): number | undefined {
  return directory?.get(tag)?.[0];
}

/** Returns the first directory, followed by its sub-directories. Those that cannot be read are left out. */
export function readDirectories(read: ReadBytes): Directory[] {
  const header = read(0, 16);
  if (header.length < 16) return [];
  const readNumber = (bytes: Buffer, at: number, size: number): number => {
    const digits = [...bytes.subarray(at, at + size)];
    return (header[0] === 0x49 ? digits.reverse() : digits).reduce((sum, digit) => sum * 256 + digit, 0);
  };
  const [countSize, offsetSize] = readNumber(header, 2, 2) === 43 ? [8, 8] : [2, 4];
  const entrySize = 4 + 2 * offsetSize;

  const readValues = (entry: Buffer): number[] => {
    const [type, count] = [readNumber(entry, 2, 2), readNumber(entry, 4, offsetSize)];
    const size = VALUE_SIZES[type] ?? 0;
    const field = entry.subarray(4 + offsetSize);
    const length = Math.min(count, MAX_VALUES) * size;
    const bytes = count * size <= offsetSize ? field : read(readNumber(field, 0, offsetSize), length);
    const values: number[] = [];
    for (let at = 0; at < Math.min(length, bytes.length); at += size) {
      values.push(
        type === RATIONAL
          ? readNumber(bytes, at, 4) / readNumber(bytes, at + 4, 4)
          : readNumber(bytes, at, size),
      );
    }
    return values;
  };

  const readDirectory = (offset: number): Directory => {
    const count = Math.min(MAX_ENTRIES, readNumber(read(offset, countSize), 0, countSize));
    const entries = read(offset + countSize, count * entrySize);
    const directory: Directory = new Map();
    for (let at = 0; at + entrySize <= entries.length; at += entrySize) {
      const tag = readNumber(entries, at, 2);
      if (KNOWN_TAGS.has(tag) && !directory.has(tag))
        directory.set(tag, readValues(entries.subarray(at, at + entrySize)));
    }
    return directory;
  };

  const first = readDirectory(readNumber(header, offsetSize, offsetSize));
  return [first, ...(first.get(TAG.subDirectories) ?? []).map(readDirectory)].filter(({ size }) => size > 0);
}

/** Whether the file holds a camera's sensor data. Its first picture is then usually only a thumbnail. */
export function holdsSensorData(directories: Directory[]): boolean {
  return directories.some(
    (directory) =>
      directory.has(TAG.dngVersion) ||
      SENSOR_PHOTOMETRICS.includes(tagValue(directory, TAG.photometric) ?? 0) ||
      SENSOR_COMPRESSIONS.includes(tagValue(directory, TAG.compression) ?? 0),
  );
}
