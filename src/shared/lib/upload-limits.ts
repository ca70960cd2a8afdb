import { formatBytes } from './bytes.ts';
import { fileExtension } from './names.ts';

// The browser runs these checks before it uploads, and the server runs them again.

export function sizeRefusal({ maxSize }: { maxSize: number }, size: number, setBy = ''): string | undefined {
  if (size <= maxSize) return undefined;
  return `The file is larger than the limit of ${formatBytes(maxSize)} (${maxSize} bytes)${setBy && ` that ${setBy} sets`}.`;
}

export function nameRefusal(limits: { blockedExtensions: string[] }, name: string): string | undefined {
  const extension = fileExtension(name);
  return limits.blockedExtensions.includes(extension)
    ? `Files ending in .${extension} are not accepted.`
    : undefined;
}

/** The first of `patterns`, such as `image/*`, that takes this type. */
export function matchingType(patterns: string[], mimeType: string): string | undefined {
  return patterns.find((type) =>
    type.endsWith('/*') ? mimeType.startsWith(type.slice(0, -1)) : mimeType === type,
  );
}

export function typeRefusal(
  rules: { setBy: string; types: string[] }[],
  mimeType: string,
): string | undefined {
  const broken = rules.find(({ types }) => !matchingType(types, mimeType));
  return broken && `The file is ${mimeType}, and ${broken.setBy} takes only ${broken.types.join(', ')}.`;
}

export function spaceRefusal(spaceLeft: number | null, size: number): string | undefined {
  if (spaceLeft === null || size <= spaceLeft) return undefined;
  return `The file does not fit in the ${formatBytes(spaceLeft)} that your plan has left. Delete files and empty the trash to make room.`;
}
