// Decodes a HEIC's tiles side by side, into one plane for each of Y, Cb and Cr.
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import type { Size } from '../../recipes.ts';
import { findSystemDecoder } from './decoders.ts';
import type { Layout } from './layout.ts';
import { compileLibheif } from './libheif.ts';
import { bytesPerSample, decodeTiles, type Plane, type TileJob, type TileReport } from './tiles.ts';

const THREADS = Math.min(availableParallelism(), 4);
/** A smaller picture is decoded before another thread has started. */
const LEAST_PIXELS_TO_SHARE = 1_000_000;
/** Besides its samples, libde265 keeps a second copy of a tile for filtering, and data about each block. */
const DECODER_COPIES = 4;

/** The threads are kept for the next picture, and end with the process. */
const helpers: Worker[] = [];

function listSteps({ chroma }: Layout): Size[] {
  const step = { width: chroma === 3 ? 1 : 2, height: chroma === 1 ? 2 : 1 };
  return [{ width: 1, height: 1 }, ...(chroma ? [step, step] : [])];
}

/** About how many bytes of memory `decodePlanes` takes. */
export function estimateMemory(layout: Layout): number {
  const { crop, tileSize, tiles } = layout;
  const samplesPerPixel = listSteps(layout).reduce((sum, step) => sum + 1 / (step.width * step.height), 0);
  const inDecoders = Math.min(THREADS, tiles.length) * tileSize.width * tileSize.height * DECODER_COPIES;
  return (crop.width * crop.height + inDecoders) * samplesPerPixel * bytesPerSample(layout);
}

function askHelper(index: number, job: TileJob): Promise<TileReport> {
  const helper = helpers[index] ?? new Worker(join(import.meta.dir, 'thread.ts'));
  helpers[index] = helper;
  return new Promise((resolve, reject) => {
    helper.onmessage = ({ data }: MessageEvent<TileReport>) => resolve(data);
    helper.onerror = ({ message }) => {
      helper.terminate();
      delete helpers[index];
      reject(new Error(message));
    };
    helper.postMessage(job);
  });
}

export async function decodePlanes(
  path: string,
  layout: Layout,
  usesSystemDecoder: boolean,
): Promise<TileReport & { planes: Plane[] }> {
  const { crop, tiles } = layout;
  const planes = listSteps(layout).map((step) => {
    const [width, height] = [Math.ceil(crop.width / step.width), Math.ceil(crop.height / step.height)];
    return { width, height, step, samples: new SharedArrayBuffer(width * height * bytesPerSample(layout)) };
  });
  const threads = crop.width * crop.height < LEAST_PIXELS_TO_SHARE ? 1 : THREADS;
  const job: TileJob = {
    path,
    layout,
    planes,
    counter: new Int32Array(new SharedArrayBuffer(4)),
    ...(usesSystemDecoder && findSystemDecoder()
      ? { systemThreads: tiles.length === 1 ? threads : 1 }
      : { webAssembly: compileLibheif() }),
  };
  const helping = Array.from({ length: Math.min(threads, tiles.length) - 1 }, (_, n) => askHelper(n, job));
  // Every thread must have finished before the next picture, even if one of them failed.
  const results = await Promise.allSettled([...helping, Promise.try(decodeTiles, job)]);
  const reports = results.map((result) => {
    if (result.status === 'rejected') throw result.reason;
    return result.value;
  });
  return {
    planes,
    encoding: reports.find(({ encoding }) => encoding)?.encoding,
    isCutShort: reports.some(({ isCutShort }) => isCutShort),
    isDamaged: reports.some(({ isDamaged }) => isDamaged),
  };
}
