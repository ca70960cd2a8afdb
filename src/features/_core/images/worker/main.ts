// The entry of a decoder process.

import { fullGC } from 'bun:jsc';
import { getPriority, setPriority } from 'node:os';
import sharp from 'sharp';
import { cleanText } from '../../../../shared/lib/names.ts';
import { errorMessage } from '../../errors.ts';
import type { Operations, WorkerReply, WorkerRequest } from '../types.ts';
import { allowOnlyOurFormats, loaderFor } from './loaders/index.ts';
import { normalise } from './normalise.ts';
import { transform } from './transform.ts';

const operations: Operations = {
  inspect: (source) => loaderFor(source).inspect(source.path),
  normalise,
  transform,
};

// Requests come before pictures.
setPriority(Math.min(19, getPriority() + 10));
sharp.cache(false);
allowOnlyOurFormats();

/** A decoder's first line, without the path of the file. */
function reason(error: unknown, path: string): string {
  const [line = ''] = errorMessage(error).replaceAll(path, 'the file').split('\n');
  return cleanText(line).replace(/[.:]$/, '').slice(0, 200);
}

async function answer({ name, args }: WorkerRequest): Promise<WorkerReply> {
  try {
    const operation = operations[name] as (...values: typeof args) => Promise<unknown>;
    return { ok: true, value: await operation(...args), residentBytes: process.memoryUsage.rss() };
  } catch (error) {
    return { ok: false, message: reason(error, args[0].path), residentBytes: process.memoryUsage.rss() };
  }
}

process.on('message', async (request: WorkerRequest) => {
  process.send?.(await answer(request));
  // Pixel buffers live outside the heap, where the collector does not feel their weight.
  if (request.name !== 'inspect') fullGC();
});
process.on('disconnect', () => process.exit());
// Ctrl-C reaches the whole process group, and the service still needs us to finish its requests.
process.on('SIGINT', () => {});
process.on('SIGTERM', () => {});
