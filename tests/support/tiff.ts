const TYPE_SIZES = { 1: 1, 2: 1, 3: 2, 4: 4, 5: 8, 10: 8 };

export const shorts = (...values) => ({ type: 3, values });
export const longs = (...values) => ({ type: 4, values });
export const octets = (...values) => ({ type: 1, values });
export const rationals = (...values) => ({ type: 5, values });
export const signedRationals = (...values) => ({ type: 10, values });
export const ascii = (text) => ({ type: 2, values: [...Buffer.from(`${text}\0`)] });

/**
 * Writes a little-endian TIFF from `{ tag: value }`. A value may also be `{ blocks }`, for the offsets of
 * some buffers, or `{ directory }`, for the offset of a sub-directory.
 */
export function tiffFile(tags, magic = 'II*\0') {
  let file = Buffer.from(`${magic}\0\0\0\0`, 'latin1');
  const append = (bytes) => {
    const offset = file.length;
    file = Buffer.concat([file, bytes, Buffer.alloc(bytes.length % 2)]);
    return offset;
  };
  const encodeEntry = ([tag, given]) => {
    const offsets = given.blocks?.map(append) ?? (given.directory && [writeDirectory(given.directory)]);
    const { type, values } = offsets ? longs(...offsets) : given;
    const size = TYPE_SIZES[type];
    const data = Buffer.alloc(values.length * size);
    for (const [index, value] of values.entries()) {
      if (size < 8) data.writeUIntLE(value, index * size, size);
      else data.set(Buffer.from(new Int32Array([Math.round(value * 10_000), 10_000]).buffer), index * size);
    }
    const entry = Buffer.alloc(12);
    entry.writeUInt16LE(Number(tag));
    entry.writeUInt16LE(type, 2);
    entry.writeUInt32LE(values.length, 4);
    if (data.length > 4) entry.writeUInt32LE(append(data), 8);
    else entry.set(data, 8);
    return entry;
  };
  const writeDirectory = (directory) => {
    const entries = Object.entries(directory).map(encodeEntry);
    return append(Buffer.concat([Buffer.from([entries.length, 0]), ...entries, Buffer.alloc(4)]));
  };
  const first = writeDirectory(tags);
  file.writeUInt32LE(first, 4);
  return file;
}

/** The tags of an uncompressed picture in one strip. */
export function stripTags(pixels, width, height, { samples = 3, bits = 8, photometric = 2 } = {}) {
  return {
    256: longs(width),
    257: longs(height),
    258: shorts(...Array(samples).fill(bits)),
    259: shorts(1),
    262: shorts(photometric),
    273: { blocks: [pixels] },
    277: shorts(samples),
    278: longs(height),
    279: longs(pixels.length),
  };
}
