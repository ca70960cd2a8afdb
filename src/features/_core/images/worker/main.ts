// The entry of a decoder process.

import { fullGC } from 'bun:jsc';
import { getPriority, setPriority } from 'node:os';
import sharp from 'sharp';
import { cleanText } from '../../../../shared/lib/names.ts';
import { errorMessage } from '../../errors.ts';
import { excess } from '../limits.ts';
import type { Operations, WorkerReply, WorkerRequest } from '../types.ts';
import { withDescription } from './description/index.ts';
import { allowOnlyOurFormats, loaderFor } from './loaders/index.ts';
import { forgetMetadata } from './loaders/raster.ts';
import { sanitise } from './loaders/svg.ts';
import { normalise } from './normalise.ts';
import { summariseResult, transform } from './transform.ts';
import { findSubject } from './trim.ts';

const operations: Operations = {
  inspect: (source) => loaderFor(source).inspect(source.path),
  normalise: async (source) => withDescription(source, await normalise(source)),
  async normaliseWithin(source, memory) {
    const header = await operations.inspect(source);
    return header.cost > memory || excess(header) ? header : operations.normalise(source);
  },
  transform,
  sanitise,
  findSubject,
  summariseResult,
};

/** A collection takes a few milliseconds, which is much for a small picture and nothing for a photo. */
const COLLECT_AFTER_MS = 100;
let workedMs = 0;

// A lower priority leaves the processor to the service's requests first.
setPriority(Math.min(19, getPriority() + 10));
sharp.cache(false);
allowOnlyOurFormats();

/** Returns the first line of a decoder's error, without the path of the file. */
function reason(error: unknown, path: string): string {
  const [line = ''] = errorMessage(error).replaceAll(path, 'the file').split('\n');
  return cleanText(line).replace(/[.:]$/, '').slice(0, 200);
}

async function handleRequest({ name, args }: WorkerRequest): Promise<WorkerReply> {
  try {
    const operation = operations[name] as (...values: typeof args) => Promise<unknown>;
    return { ok: true, value: await operation(...args), residentBytes: process.memoryUsage.rss() };
  } catch (error) {
    return { ok: false, message: reason(error, args[0].path), residentBytes: process.memoryUsage.rss() };
  }
}

process.on('message', async (request: WorkerRequest) => {
  const started = performance.now();
  // Every conversion starts with one of these.
  if (request.name === 'inspect' || request.name === 'normaliseWithin') forgetMetadata();
  sharp.concurrency(request.threads);
  process.send?.(await handleRequest(request));
  if (request.name === 'inspect') return;
  forgetMetadata();
  // Pixel buffers live outside the heap, so their size would not trigger a garbage collection.
  workedMs += performance.now() - started;
  if (workedMs < COLLECT_AFTER_MS) return;
  workedMs = 0;
  fullGC();
});
process.on('disconnect', () => process.exit());
// Ctrl-C reaches the whole process group, and the service still needs its decoders to finish its requests.
process.on('SIGINT', () => {});
process.on('SIGTERM', () => {});
