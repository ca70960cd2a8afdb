import type { UploadLimits } from '../../client/types.ts';
import { formatBytes } from './bytes.ts';
import { extensionOf } from './names.ts';

// The page checks with these before it sends, and the server with the same when it receives.

export function sizeRefusal(limits: UploadLimits, size: number): string | undefined {
  if (size <= limits.maxSize) return undefined;
  return `The file is larger than the limit of ${formatBytes(limits.maxSize)} (${limits.maxSize} bytes).`;
}

export function nameRefusal(limits: UploadLimits, name: string): string | undefined {
  const extension = extensionOf(name);
  return limits.blockedExtensions.includes(extension)
    ? `Files ending in .${extension} are not accepted.`
    : undefined;
}
