// What an image says about itself in EXIF, IPTC and XMP.
import { cleanText } from '../../../../../shared/lib/names.ts';
import { fold } from '../../../../../shared/lib/text.ts';
import { DESCRIPTION_LIMITS as LIMITS } from '../../limits.ts';
import type { Analysis, Decoded, Source } from '../../types.ts';
import { type MetadataBlocks, readMetadataBlocks } from './blocks.ts';
import { parseExif } from './exif.ts';
import { parseIptc } from './iptc.ts';
import type { Description } from './types.ts';
import { parseXmp } from './xmp.ts';

/** Makes one clean line of at most `max` UTF-16 units, without cutting a character in two. */
function toLine(text: string, max: number): string {
  const line = cleanText(text.slice(0, 4 * max).replace(/\s+/g, ' ')).slice(0, max);
  return (line.isWellFormed() ? line : line.slice(0, -1)).trimEnd();
}

function toKeywords(given: string[]): string[] {
  const keywords = new Map<string, string>();
  for (const text of given) {
    const keyword = toLine(text, LIMITS.keyword);
    if (keyword && !keywords.has(fold(keyword))) keywords.set(fold(keyword), keyword);
    if (keywords.size === LIMITS.keywords) break;
  }
  return [...keywords.values()];
}

/** A broken block counts as empty, so that it costs neither the picture nor the other blocks. */
function parseBlock(parse: (block: Buffer) => Description, block: Buffer | undefined): Description {
  try {
    return block ? parse(block) : {};
  } catch {
    return {};
  }
}

function combine(blocks: MetadataBlocks): Pick<Analysis, 'title' | 'keywords' | 'metadata'> {
  const exif = blocks.exif.map((block) => parseBlock(parseExif, block));
  // Editors keep XMP up to date, so it comes first. For the time, the camera's own record does.
  const all = [parseBlock(parseXmp, blocks.xmp), parseBlock(parseIptc, blocks.iptc), ...exif];
  const pick = (field: Exclude<keyof Description, 'keywords'>, max: number, from = all): string | undefined =>
    from.map((description) => toLine(description[field] ?? '', max)).find(Boolean);
  return {
    title: pick('title', LIMITS.title),
    keywords: all.map(({ keywords = [] }) => toKeywords(keywords)).find(({ length }) => length > 0),
    metadata: {
      takenAt: pick('takenAt', LIMITS.title, [...exif, ...all]),
      camera: pick('camera', LIMITS.camera),
      caption: pick('caption', LIMITS.caption),
      creator: pick('creator', LIMITS.credit),
      copyright: pick('copyright', LIMITS.credit),
    },
  };
}

/** Adds the file's own description to its analysis. */
export async function withDescription(source: Source, decoded: Decoded): Promise<Decoded> {
  if (!source.mimeType.startsWith('image/') || source.mimeType === 'image/svg+xml') return decoded;
  const { metadata, ...described } = combine(await readMetadataBlocks(source).catch(() => ({ exif: [] })));
  const { analysis } = decoded;
  return {
    ...decoded,
    analysis: { ...analysis, ...described, metadata: { ...metadata, ...analysis.metadata } },
  };
}
