// Reads the parts of a HEIF or AVIF container that libvips does not report.
import { KiB, MiB } from '../../../../../shared/lib/bytes.ts';

export interface Box {
  type: string;
  data: Buffer;
}

/** A range of bytes in the file. */
export interface Extent {
  offset: number;
  length: number;
}

/** The contents of a `meta` box, which describes the file's items: its pictures, tiles and metadata. */
export interface Items {
  primary: number;
  typeOf(item: number): string | undefined;
  propertiesOf(item: number): Box[];
  /** The items that a derived picture, such as a grid, is made of. */
  partsOf(item: number): number[];
  /** Where an item's data is, unless it is in another file or item. */
  extentsOf(item: number): Extent[] | undefined;
}

/** A full box starts with a version and flags. */
const FULL_BOX_HEADER = 4;
const MAX_META_SIZE = 8 * MiB;
const MAX_TOP_LEVEL_BOXES = KiB;
const MAX_EXTENTS = 100_000;

export async function readExtent(path: string, { offset, length }: Extent): Promise<Buffer> {
  return Buffer.from(
    await Bun.file(path)
      .slice(offset, offset + length)
      .arrayBuffer(),
  );
}

function readBoxes(bytes: Buffer | undefined): Box[] {
  const boxes: Box[] = [];
  for (let at = 0; bytes && at + 8 <= bytes.length; ) {
    const size = bytes.readUInt32BE(at);
    if (size < 8) break;
    boxes.push({ type: bytes.toString('latin1', at + 4, at + 8), data: bytes.subarray(at + 8, at + size) });
    at += size;
  }
  return boxes;
}

export function findBox(boxes: Box[], name: string): Buffer | undefined {
  return boxes.find(({ type }) => type === name)?.data;
}

/** Returns a function that reads the next unsigned number of `size` bytes, and throws past the end. */
function numberReader(bytes: Buffer, start: number): (size: number) => number {
  let at = start;
  return (size) => {
    let value = 0;
    for (const end = at + size; at < end; at++) value = value * 256 + bytes.readUInt8(at);
    return value;
  };
}

/** Some cameras put the `meta` box after the pictures, so this follows the boxes through the file. */
async function findMeta(path: string): Promise<Extent | undefined> {
  for (let at = 0, count = 0; count < MAX_TOP_LEVEL_BOXES; count++) {
    const header = await readExtent(path, { offset: at, length: 16 });
    if (header.length < 16) break;
    const isLong = header.readUInt32BE(0) === 1;
    const size = isLong ? Number(header.readBigUInt64BE(8)) : header.readUInt32BE(0);
    const skipped = (isLong ? 16 : 8) + FULL_BOX_HEADER;
    if (header.toString('latin1', 4, 8) === 'meta')
      return { offset: at + skipped, length: Math.min(size ? size - skipped : Infinity, MAX_META_SIZE) };
    if (size < 8) break;
    at += size;
  }
  return undefined;
}

/** Maps each item to the positions of its properties, which count from 1. */
function readAssociations(ipma: Buffer): Map<number, number[]> {
  const next = numberReader(ipma, FULL_BOX_HEADER);
  const [indexSize, mask] = ipma.readUInt8(3) & 1 ? [2, 0x7fff] : [1, 0x7f];
  const items = new Map<number, number[]>();
  for (let left = next(4); left > 0; left--)
    items.set(
      next(ipma[0] ? 4 : 2),
      Array.from({ length: next(1) }, () => next(indexSize) & mask),
    );
  return items;
}

function readTypes(iinf: Buffer | undefined): Map<number, string> {
  const types = new Map<number, string>();
  for (const { data } of readBoxes(iinf?.subarray(FULL_BOX_HEADER + (iinf[0] ? 4 : 2)))) {
    const idSize = data[0] === 3 ? 4 : 2;
    const typeAt = FULL_BOX_HEADER + idSize + 2;
    types.set(data.readUIntBE(FULL_BOX_HEADER, idSize), data.toString('latin1', typeAt, typeAt + 4));
  }
  return types;
}

function readParts(iref: Buffer | undefined): Map<number, number[]> {
  const idSize = iref?.[0] ? 4 : 2;
  const parts = new Map<number, number[]>();
  for (const { type, data } of readBoxes(iref?.subarray(FULL_BOX_HEADER))) {
    if (type !== 'dimg') continue;
    const next = numberReader(data, 0);
    parts.set(
      next(idSize),
      Array.from({ length: next(2) }, () => next(idSize)),
    );
  }
  return parts;
}

/** An item's data is either at an offset in the file, or in the `idat` box that starts at `idatOffset`. */
function readLocations(iloc: Buffer | undefined, idatOffset: number | undefined): Map<number, Extent[]> {
  const locations = new Map<number, Extent[]>();
  if (!iloc) return locations;
  const [version, next] = [iloc.readUInt8(0), numberReader(iloc, FULL_BOX_HEADER)];
  const [sizes, moreSizes, idSize] = [next(1), next(1), version < 2 ? 2 : 4];
  for (let left = next(idSize), total = 0; left > 0; left--) {
    const [item, method, otherFile] = [next(idSize), version ? next(2) & 15 : 0, next(2)];
    const [origin, base, count] = [[0, idatOffset][method], next(moreSizes >> 4), next(2)];
    total += count;
    if (total > MAX_EXTENTS) break;
    const extents = Array.from({ length: count }, () => {
      if (version) next(moreSizes & 15);
      return { offset: (origin ?? 0) + base + next(sizes >> 4), length: next(sizes & 15) };
    });
    if (origin !== undefined && !otherFile) locations.set(item, extents);
  }
  return locations;
}

/** Returns nothing if the file holds no still picture. Throws a `RangeError` if a box is malformed. */
export async function readItems(path: string): Promise<Items | undefined> {
  const place = await findMeta(path);
  if (!place) return undefined;
  const bytes = await readExtent(path, place);
  const meta = readBoxes(bytes);
  const [pitm, idat, iprp] = [findBox(meta, 'pitm'), findBox(meta, 'idat'), readBoxes(findBox(meta, 'iprp'))];
  if (!pitm) return undefined;
  const properties = readBoxes(findBox(iprp, 'ipco'));
  const associations = new Map(
    iprp.flatMap(({ type, data }) => (type === 'ipma' ? [...readAssociations(data)] : [])),
  );
  const [types, parts] = [readTypes(findBox(meta, 'iinf')), readParts(findBox(meta, 'iref'))];
  const idatOffset = idat && place.offset + idat.byteOffset - bytes.byteOffset;
  const locations = readLocations(findBox(meta, 'iloc'), idatOffset);
  return {
    primary: pitm.readUIntBE(FULL_BOX_HEADER, pitm[0] ? 4 : 2),
    typeOf: (item) => types.get(item),
    propertiesOf: (item) =>
      (associations.get(item) ?? []).flatMap((position) => properties[position - 1] ?? []),
    partsOf: (item) => parts.get(item) ?? [],
    extentsOf: (item) => locations.get(item),
  };
}

/** The code points of ITU-T H.273. */
export interface CodePoints {
  primaries: number;
  transfer: number;
  matrix: number;
  isFullRange: boolean;
}

/**
 * Returns the code points of the primary picture. Other items have their own: an iPhone's SDR
 * photo comes with a gain map that is marked as PQ.
 */
export function readCodePoints({ primary, partsOf, propertiesOf }: Items): CodePoints | undefined {
  const nclx = [primary, ...partsOf(primary).slice(0, 1)]
    .flatMap(propertiesOf)
    .find(
      ({ type, data }) => type === 'colr' && data.length >= 11 && data.toString('latin1', 0, 4) === 'nclx',
    );
  if (!nclx) return undefined;
  const next = numberReader(nclx.data, 4);
  return { primaries: next(2), transfer: next(2), matrix: next(2), isFullRange: next(1) >= 0x80 };
}
