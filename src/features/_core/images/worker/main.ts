// The entry of a decoder process.
import sharp from 'sharp';
import { errorMessage } from '../../errors.ts';
import type { Operations, WorkerReply, WorkerRequest } from '../types.ts';
import { inspect } from './inspect.ts';
import { normalise } from './normalise.ts';

const operations: Operations = { inspect, normalise };

sharp.cache(false);
// libvips has loaders that are not meant for strangers' files.
sharp.block({ operation: ['VipsForeignLoad'] });
sharp.unblock({ operation: ['Jpeg', 'Png', 'Nsgif', 'Webp'].map((format) => `VipsForeignLoad${format}`) });

/** A decoder's first line, without the path of the file. */
function reason(error: unknown, path: string): string {
  const [line = ''] = errorMessage(error).replaceAll(path, 'the file').split('\n');
  return line.trim().replace(/[.:]$/, '').slice(0, 200);
}

async function answer({ name, args }: WorkerRequest): Promise<WorkerReply> {
  try {
    const operation = operations[name] as (...values: typeof args) => Promise<unknown>;
    return { ok: true, value: await operation(...args) };
  } catch (error) {
    return { ok: false, message: reason(error, args[0].path) };
  }
}

process.on('message', async (request: WorkerRequest) => {
  process.send?.(await answer(request));
  // Pixel buffers live outside the heap, where the collector does not feel their weight.
  if (request.name !== 'inspect') Bun.gc(true);
});
process.on('disconnect', () => process.exit());
// Ctrl-C reaches the whole process group, and the service still needs us to finish its requests.
process.on('SIGINT', () => {});
process.on('SIGTERM', () => {});
