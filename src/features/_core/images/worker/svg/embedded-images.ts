// The pictures inside an SVG. librsvg trusts their label, and ignores their orientation and profile.
import type { Element } from 'domhandler';
import sharp from 'sharp';
import { MAX_PIXELS } from '../../limits.ts';
import { allElements } from './document.ts';

export interface EmbeddingOptions {
  /** The formats that may stay as they are. Any other becomes PNG. */
  keptFormats: string[];
  /** Handles an SVG inside the SVG. */
  convertSvg(bytes: Buffer): Promise<Buffer>;
}

const JPEG_QUALITY = 95;

export function isImageElement({ name, attribs }: Element): boolean {
  return name === 'image' || (name === 'feImage' && !attribs.href?.startsWith('#'));
}

function readDataUrl(url: string): { label: string; bytes: Buffer } {
  const [prefix, label] = /^\s*data:([^,]*),/i.exec(url) ?? [];
  if (prefix === undefined || label === undefined) throw new Error('the picture is not embedded');
  const payload = Buffer.from(url.slice(prefix.length))
    .toString('latin1')
    .replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
  return { label, bytes: Buffer.from(payload, /;\s*base64\s*$/i.test(label) ? 'base64' : 'latin1') };
}

function toDataUrl(subtype: string, bytes: Buffer): string {
  return `data:image/${subtype};base64,${bytes.toString('base64')}`;
}

async function convert(url: string, { keptFormats, convertSvg }: EmbeddingOptions): Promise<string> {
  const { label, bytes } = readDataUrl(url);
  if (/^image\/svg/i.test(label)) return toDataUrl('svg+xml', await convertSvg(bytes));
  const image = sharp(bytes, { failOn: 'none', autoOrient: true, limitInputPixels: MAX_PIXELS });
  const { format, exif, xmp, iptc, hasProfile, space, depth } = await image.metadata();
  if (format === 'svg') return toDataUrl('svg+xml', await convertSvg(bytes));
  // Encoding again applies the orientation and the profile, and drops any GPS position.
  const isPlain = !exif && !xmp && !iptc && !hasProfile && space !== 'cmyk';
  if (isPlain && keptFormats.includes(format)) return toDataUrl(format, bytes);
  if (format === 'jpeg') return toDataUrl('jpeg', await image.jpeg({ quality: JPEG_QUALITY }).toBuffer());
  if (depth === 'ushort') image.pipelineColourspace('srgb');
  return toDataUrl('png', await image.png({ compressionLevel: 3 }).toBuffer());
}

/** Leaves every picture either embedded under its true type or empty. Returns how many were emptied. */
export async function convertEmbeddedImages(root: Element, options: EmbeddingOptions): Promise<number> {
  let lost = 0;
  for (const { attribs } of allElements(root).filter(isImageElement)) {
    if (!attribs.href) continue;
    try {
      attribs.href = await convert(attribs.href, options);
    } catch {
      delete attribs.href;
      lost++;
    }
  }
  return lost;
}
