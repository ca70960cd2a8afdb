const HEADER_SIZE = 6;
const ENTRY_SIZE = 16;

interface IconEntry {
  pixels: number;
  bitsPerPixel: number;
  isPng: boolean;
  entry: Buffer;
  data: Buffer;
}

function listEntries(icon: Buffer): IconEntry[] {
  const entries: IconEntry[] = [];
  const end = Math.min(icon.length, HEADER_SIZE + icon.readUInt16LE(4) * ENTRY_SIZE);
  for (let at = HEADER_SIZE; at + ENTRY_SIZE <= end; at += ENTRY_SIZE) {
    const entry = icon.subarray(at, at + ENTRY_SIZE);
    const data = icon.subarray(entry.readUInt32LE(12));
    if (data.length < 24) continue;
    // The directory cannot state a side above 256, so the size is read from the picture's own header.
    const isPng = data.toString('latin1', 1, 4) === 'PNG';
    const pixels = isPng
      ? data.readUInt32BE(16) * data.readUInt32BE(20)
      : Math.abs(data.readInt32LE(4) * data.readInt32LE(8)) / 2;
    entries.push({ pixels, bitsPerPixel: isPng ? 32 : data.readUInt16LE(14), isPng, entry, data });
  }
  return entries;
}

/** Returns an icon's largest and most colourful picture, as a PNG or as an icon that holds it alone. */
export function extractLargestIcon(icon: Buffer): { bytes: Buffer; isPng: boolean } {
  const [best] = listEntries(icon).sort((a, b) => b.pixels - a.pixels || b.bitsPerPixel - a.bitsPerPixel);
  if (!best) throw new Error('the icon holds no picture');
  if (best.isPng) return { bytes: best.data, isPng: true };
  const bytes = Buffer.concat([Buffer.from([0, 0, 1, 0, 1, 0]), best.entry, best.data]);
  bytes.writeUInt32LE(HEADER_SIZE + ENTRY_SIZE, HEADER_SIZE + 12);
  return { bytes, isPng: false };
}
