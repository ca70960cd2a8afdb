// How a HEIC's picture is put together from tiles. A picture that is no grid counts as one tile.
import { MiB } from '../../../../../shared/lib/bytes.ts';
import type { Region } from '../../plan.ts';
import type { Size } from '../../recipes.ts';
import {
  isSequenceParameterSet,
  readConfiguration,
  readSequenceFormat,
  type SampleFormat,
} from './bitstream.ts';
import { type Box, type Extent, findBox, type Items, readExtent } from './boxes.ts';

export interface Tile {
  left: number;
  top: number;
  extents: Extent[];
  /** The position of its `hvcC` box in `Layout.configurations`. */
  configuration: number;
}

export interface Layout extends SampleFormat {
  tiles: Tile[];
  tileSize: Size;
  configurations: Uint8Array[];
  /** The part of the grid that is shown. It is then turned clockwise by `angle`, and last mirrored. */
  crop: Region;
  angle: number;
  mirror: 'none' | 'left-right' | 'top-bottom';
}

/** In the order that the format prescribes. */
const TRANSFORMS = ['clap', 'irot', 'imir'];
/** An encoder pads a tile to whole blocks of at most this size. */
const BLOCK_SIDE = 64;
const MAX_TILE_BYTES_PER_PIXEL = 8;

/** Says whether a parameter set fits the layout. One that does not could make a decoder allocate any amount. */
export function fitsLayout(unit: Buffer, layout: Pick<Layout, 'tileSize' | 'chroma' | 'bits'>): boolean {
  const format = readSequenceFormat(unit);
  const fits = (side: keyof Size): boolean => {
    const padding = (format?.[side] ?? 0) - layout.tileSize[side];
    return padding >= 0 && padding <= BLOCK_SIDE;
  };
  return format?.chroma === layout.chroma && format.bits === layout.bits && fits('width') && fits('height');
}

function listTransforms(properties: Box[]): string[] {
  return properties.map(({ type }) => type).filter((type) => TRANSFORMS.includes(type));
}

function readSize(properties: Box[]): Size {
  const ispe = findBox(properties, 'ispe');
  return { width: ispe?.readUInt32BE(4) ?? 0, height: ispe?.readUInt32BE(8) ?? 0 };
}

/** A `clap` box holds four fractions: the width, the height, and how far their centre is from the picture's. */
function readCrop(clap: Buffer | undefined, whole: Size): Region {
  if (!clap) return { left: 0, top: 0, width: whole.width, height: whole.height };
  const fraction = (index: number): number => clap.readInt32BE(index * 8) / clap.readUInt32BE(index * 8 + 4);
  const [width, height] = [fraction(0), fraction(1)];
  const [left, top] = [fraction(2) + (whole.width - width) / 2, fraction(3) + (whole.height - height) / 2];
  return { left, top, width, height };
}

/** A crop that starts at an odd pixel would split the chroma samples. */
function isPlainCrop({ left, top, width, height }: Region, whole: Size): boolean {
  const isWhole = [left / 2, top / 2, width - 1, height - 1].every((n) => Number.isInteger(n) && n >= 0);
  return isWhole && left + width <= whole.width && top + height <= whole.height;
}

async function readGrid(path: string, items: Items): Promise<(Size & { columns: number }) | undefined> {
  const [extent] = items.extentsOf(items.primary) ?? [];
  if (!extent) return undefined;
  const grid = await readExtent(path, { ...extent, length: Math.min(extent.length, 12) });
  const fieldSize = grid.readUInt8(1) & 1 ? 4 : 2;
  const [width, height] = [grid.readUIntBE(4, fieldSize), grid.readUIntBE(4 + fieldSize, fieldSize)];
  return { columns: grid.readUInt8(3) + 1, width, height };
}

/**
 * Returns nothing for a picture that only libheif can put together, such as an overlay or a grid whose
 * tiles differ. Throws a `RangeError` if a box is malformed.
 */
export async function readLayout(path: string, items: Items): Promise<Layout | undefined> {
  const { primary, typeOf, partsOf, propertiesOf, extentsOf } = items;
  const isGrid = typeOf(primary) === 'grid';
  const parts = isGrid ? partsOf(primary) : [primary];
  const properties = propertiesOf(primary);
  const tileSize = readSize(propertiesOf(parts[0] ?? primary));
  const grid = isGrid ? await readGrid(path, items) : { ...tileSize, columns: 1 };
  if (!grid || parts.length === 0) return undefined;
  const covered = {
    width: grid.columns * tileSize.width,
    height: Math.floor(parts.length / grid.columns) * tileSize.height,
  };
  if (covered.width < grid.width || covered.height < grid.height) return undefined;
  if (isGrid && (tileSize.width % 2 || tileSize.height % 2)) return undefined;

  const transforms = listTransforms(properties);
  if (transforms.join() !== TRANSFORMS.filter((type) => transforms.includes(type)).join()) return undefined;
  const crop = readCrop(findBox(properties, 'clap'), grid);
  // The limits are checked against the size that is shown, so not much more than that may be decoded.
  const tilePixels = tileSize.width * tileSize.height;
  if (!isPlainCrop(crop, grid) || parts.length * tilePixels > 4 * crop.width * crop.height + MiB)
    return undefined;

  const configurations = new Map<Buffer, number>();
  const tiles: Tile[] = [];
  for (const [index, part] of parts.entries()) {
    const [own, extents] = [propertiesOf(part), extentsOf(part)];
    const hvcC = findBox(own, 'hvcC');
    if (typeOf(part) !== 'hvc1' || !hvcC || !extents?.every(({ length }) => length > 0)) return undefined;
    if (!Bun.deepEquals(readSize(own), tileSize) || (isGrid && listTransforms(own).length > 0))
      return undefined;
    const bytes = extents.reduce((sum, { length }) => sum + length, 0);
    if (bytes > tilePixels * MAX_TILE_BYTES_PER_PIXEL + MiB) return undefined;
    const configuration = configurations.get(hvcC) ?? configurations.size;
    configurations.set(hvcC, configuration);
    const [column, row] = [index % grid.columns, Math.floor(index / grid.columns)];
    tiles.push({ left: column * tileSize.width, top: row * tileSize.height, extents, configuration });
  }

  const sequenceSets = [...configurations.keys()].flatMap((hvcC) =>
    readConfiguration(hvcC).parameterSets.filter(isSequenceParameterSet),
  );
  const format = sequenceSets[0] && readSequenceFormat(sequenceSets[0]);
  if (!format || !sequenceSets.every((unit) => fitsLayout(unit, { ...format, tileSize }))) return undefined;
  const imir = findBox(properties, 'imir');
  return {
    chroma: format.chroma,
    bits: format.bits,
    tiles,
    tileSize,
    configurations: [...configurations.keys()].map((hvcC) => new Uint8Array(hvcC)),
    crop,
    // The file counts quarter turns anticlockwise.
    angle: (-(findBox(properties, 'irot')?.readUInt8(0) ?? 0) & 3) * 90,
    mirror: imir ? (imir.readUInt8(0) & 1 ? 'left-right' : 'top-bottom') : 'none',
  };
}
