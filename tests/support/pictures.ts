import { afterAll } from 'bun:test';
import { join } from 'node:path';
import { Images } from '../../src/features/_core/images/index.ts';
import { scratchFolder } from './stacks.ts';

/** Converts bytes in a real decoder process, without the service around it. */
export function useDecoder(options = {}) {
  const images = new Images({ workers: 1, queueLength: 10, ...options });
  afterAll(() => images.close());
  return async (bytes, mimeType) => {
    const path = join(scratchFolder(), 'picture');
    await Bun.write(path, bytes);
    const open = async () => ({ path, [Symbol.asyncDispose]: async () => {} });
    const { analysis, renditions } = await images.normalise(open, mimeType);
    return { ...analysis, full: renditions[0]?.bytes, codes: analysis.warnings.map(({ code }) => code) };
  };
}

export const svgWith = (body, attributes = 'width="40" height="20"') =>
  `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" ${attributes}>${body}</svg>`;
