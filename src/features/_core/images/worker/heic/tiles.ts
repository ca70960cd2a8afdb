// The work of one thread: it takes tiles from a shared counter, and decodes them into shared planes.
import { closeSync, openSync, readSync } from 'node:fs';
import type { Size } from '../../recipes.ts';
import { isSequenceParameterSet, readConfiguration, splitUnits } from './bitstream.ts';
import { type Encoding, type Frame, findSystemDecoder, webAssemblyDecoder } from './decoders.ts';
import { fitsLayout, type Layout, type Tile } from './layout.ts';

/** The luma or one of the two chroma channels of the cropped picture. */
export interface Plane extends Size {
  samples: SharedArrayBuffer;
  /** How many pixels share one sample. */
  step: Size;
}

export interface TileJob {
  path: string;
  layout: Layout;
  planes: Plane[];
  /** The index of the next tile that no thread has taken. */
  counter: Int32Array;
  /** The threads of the system's decoder for each tile. Without it, the system's decoder is not used. */
  systemThreads?: number;
  webAssembly?: WebAssembly.Module;
}

export interface TileReport {
  /** Missing if no tile was decoded. */
  encoding?: Encoding;
  isCutShort: boolean;
  isDamaged: boolean;
}

export function bytesPerSample({ bits }: Layout): number {
  return bits > 8 ? 2 : 1;
}

/** Calls `visit` with each row that the tile covers in the plane. Positions and lengths count samples. */
function eachRow(
  { crop, tileSize }: Layout,
  tile: Tile,
  { width, height, step }: Plane,
  visit: (row: number, column: number, target: number, length: number) => void,
): void {
  const [left, top] = [(tile.left - crop.left) / step.width, (tile.top - crop.top) / step.height];
  const start = Math.max(0, left);
  const length = Math.min(width, left + Math.ceil(tileSize.width / step.width)) - start;
  const bottom = Math.min(height, top + Math.ceil(tileSize.height / step.height));
  for (let y = Math.max(0, top); y < bottom && length > 0; y++)
    visit(y - top, start - left, y * width + start, length);
}

function paste({ layout, planes }: TileJob, tile: Tile, frame: Frame): void {
  const size = bytesPerSample(layout);
  for (const [channel, plane] of planes.entries()) {
    const { bytes, stride, width, height } = frame.plane(channel);
    const samples = new Uint8Array(plane.samples);
    eachRow(layout, tile, plane, (row, column, target, length) => {
      if (row >= height || column + length > width) throw new Error('a tile is too small');
      const from = row * stride + column * size;
      samples.set(bytes.subarray(from, from + length * size), target * size);
    });
  }
}

function paintGrey({ layout, planes }: TileJob, tile: Tile): void {
  for (const plane of planes) {
    const samples = layout.bits > 8 ? new Uint16Array(plane.samples) : new Uint8Array(plane.samples);
    eachRow(layout, tile, plane, (_row, _column, target, length) =>
      samples.fill(2 ** (layout.bits - 1), target, target + length),
    );
  }
}

/** Returns nothing if the file ends before the tile does. */
function readUnits(file: number, layout: Layout, tile: Tile): Buffer[] | undefined {
  const data = Buffer.allocUnsafe(tile.extents.reduce((sum, { length }) => sum + length, 0));
  let filled = 0;
  for (const { offset, length } of tile.extents) filled += readSync(file, data, filled, length, offset);
  if (filled < data.length) return undefined;
  const hvcC = Buffer.from(layout.configurations[tile.configuration] ?? []);
  const { parameterSets, lengthSize } = readConfiguration(hvcC);
  const units = splitUnits(data, lengthSize);
  if (units.some((unit) => isSequenceParameterSet(unit) && !fitsLayout(unit, layout)))
    throw new Error('a tile has another size or format than the file declares');
  return [...parameterSets.filter(({ length }) => length > 0), ...units];
}

/** A tile that is missing or cannot be decoded is left grey. */
export function decodeTiles(job: TileJob): TileReport {
  const { layout, counter, systemThreads } = job;
  const system = systemThreads ? findSystemDecoder(systemThreads) : undefined;
  const portable = webAssemblyDecoder(job.webAssembly);
  const report: TileReport = { isCutShort: false, isDamaged: false };

  function decode(tile: Tile, units: Buffer[]): void {
    const use = (frame: Frame): void => {
      paste(job, tile, frame);
      report.encoding ??= { matrix: frame.matrix, isFullRange: frame.isFullRange };
    };
    try {
      (system ?? portable)(units, use);
    } catch (error) {
      if (!system) throw error;
      portable(units, use);
    }
  }

  const file = openSync(job.path, 'r');
  const take = (): Tile | undefined => layout.tiles[Atomics.add(counter, 0, 1)];
  for (let tile = take(); tile; tile = take()) {
    try {
      const units = readUnits(file, layout, tile);
      if (units) {
        decode(tile, units);
        continue;
      }
      report.isCutShort = true;
    } catch {
      report.isDamaged = true;
    }
    paintGrey(job, tile);
  }
  closeSync(file);
  return report;
}
