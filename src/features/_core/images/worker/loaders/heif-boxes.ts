// Reads the parts of a HEIF or AVIF container that libvips does not report.

interface Box {
  type: string;
  data: Buffer;
}

/** A full box starts with a version and flags. */
const FULL_BOX_HEADER = 4;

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

function findBox(boxes: Box[], name: string): Buffer | undefined {
  return boxes.find(({ type }) => type === name)?.data;
}

/** Maps each item to the positions of its properties, which count from 1. */
function readAssociations(ipma: Buffer): Map<number, number[]> {
  const idSize = ipma[0] ? 4 : 2;
  const [indexSize, mask] = ipma.readUInt8(3) & 1 ? [2, 0x7fff] : [1, 0x7f];
  const items = new Map<number, number[]>();
  for (let at = 8; at + idSize < ipma.length; ) {
    const [start, count] = [at + idSize + 1, ipma.readUInt8(at + idSize)];
    if (start + count * indexSize > ipma.length) break;
    items.set(
      ipma.readUIntBE(at, idSize),
      Array.from({ length: count }, (_, n) => ipma.readUIntBE(start + n * indexSize, indexSize) & mask),
    );
    at = start + count * indexSize;
  }
  return items;
}

function findFirstTile(iref: Buffer | undefined, item: number): number | undefined {
  const idSize = iref?.[0] ? 4 : 2;
  return readBoxes(iref?.subarray(FULL_BOX_HEADER))
    .find(
      ({ type, data }) =>
        type === 'dimg' && data.length >= 2 * idSize + 2 && data.readUIntBE(0, idSize) === item,
    )
    ?.data.readUIntBE(idSize + 2, idSize);
}

/**
 * Returns the H.273 code points of the primary picture. Other items have their own: an iPhone's SDR
 * photo comes with a gain map that is marked as PQ.
 */
export function readCodePoints(head: Buffer): { primaries: number; transfer: number } | undefined {
  const meta = readBoxes(findBox(readBoxes(head), 'meta')?.subarray(FULL_BOX_HEADER));
  const pitm = findBox(meta, 'pitm');
  const iprp = readBoxes(findBox(meta, 'iprp'));
  const ipma = findBox(iprp, 'ipma');
  if (!pitm || !ipma) return undefined;
  const primary = pitm.readUIntBE(FULL_BOX_HEADER, pitm[0] ? 4 : 2);
  const [properties, associations] = [readBoxes(findBox(iprp, 'ipco')), readAssociations(ipma)];
  const colour = [primary, findFirstTile(findBox(meta, 'iref'), primary) ?? primary]
    .flatMap((item) => associations.get(item) ?? [])
    .map((position) => properties[position - 1])
    .find(
      (box) => box?.type === 'colr' && box.data.length >= 8 && box.data.toString('latin1', 0, 4) === 'nclx',
    );
  return colour && { primaries: colour.data.readUInt16BE(4), transfer: colour.data.readUInt16BE(6) };
}

export function isSequence(head: Buffer): boolean {
  return /^....ftyp(avis|msf1|hevc|hevx)/s.test(head.toString('latin1', 0, 12));
}

/** A sequence usually also holds a still picture, which is described in its `meta` box. */
export function hasStill(head: Buffer): boolean {
  const meta = findBox(readBoxes(head), 'meta');
  return findBox(readBoxes(meta?.subarray(FULL_BOX_HEADER)), 'pitm') !== undefined;
}

/** libvips refuses an AVIF sequence by its brand alone. Under the brand of a still, it reads the still. */
export function rebrandAsStill(file: Buffer): Buffer {
  if (file.toString('latin1', 8, 12) === 'avis') file.write('avif', 8, 'latin1');
  return file;
}
