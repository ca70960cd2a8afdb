import { makeZip } from 'client-zip';
import type { TransformSpec } from '../_core/images/index.ts';
import { type Content, contentOfBytes, readAllBytes, type ServedFile } from './content.ts';
import type { Transforms } from './transforms/service.ts';
import { CENTRE, type TransformSource } from './transforms/spec.ts';

const ICO = 'favicon.ico';
const ICO_SIDES = [16, 32, 48];
const APPLE = 'apple-touch-icon.png';
export const FAVICON_MANIFEST = 'site.webmanifest';
const MANIFEST_ICONS = ['android-chrome-192x192.png', 'android-chrome-512x512.png'];
const PNG_SIDES = new Map([
  ['favicon-16x16.png', 16],
  ['favicon-32x32.png', 32],
  ['favicon-48x48.png', 48],
  [APPLE, 180],
  ['android-chrome-192x192.png', 192],
  ['android-chrome-512x512.png', 512],
]);

export const FAVICON_ZIP = 'favicons.zip';
/** The files of a set, with their types. */
export const FAVICON_FILES = new Map([
  [ICO, 'image/x-icon'],
  ...[...PNG_SIDES.keys()].map((name): [string, string] => [name, 'image/png']),
  [FAVICON_MANIFEST, 'application/manifest+json'],
]);

export function faviconTags(buildUrl: (name: string) => string): string {
  const href = (name: string): string => `href="${buildUrl(name).replaceAll('&', '&amp;')}"`;
  return [
    `<link rel="icon" sizes="48x48" ${href(ICO)}>`,
    `<link rel="icon" type="image/png" sizes="32x32" ${href('favicon-32x32.png')}>`,
    `<link rel="apple-touch-icon" ${href(APPLE)}>`,
    `<link rel="manifest" ${href(FAVICON_MANIFEST)}>`,
  ].join('\n');
}

/** An ICO file is a directory of pictures, which may be PNGs. */
function packIco(icons: { side: number; png: Buffer }[]): Buffer {
  const directory = Buffer.alloc(6 + 16 * icons.length);
  directory.writeUInt16LE(1, 2);
  directory.writeUInt16LE(icons.length, 4);
  let offset = directory.length;
  for (const [index, { side, png }] of icons.entries()) {
    const entry = directory.subarray(6 + 16 * index);
    entry.set([side, side, 0, 0, 1, 0, 32, 0]);
    entry.writeUInt32LE(png.length, 8);
    entry.writeUInt32LE(offset, 12);
    offset += png.length;
  }
  return Buffer.concat([directory, ...icons.map(({ png }) => png)]);
}

/** One image's favicon set. Its files are transforms like any other, made when first asked for. */
export class FaviconSet {
  /** `buildUrl` gives the address of another file of the set, for the manifest. */
  constructor(
    private readonly transforms: Transforms,
    private readonly subject: TransformSource,
    private readonly buildUrl: (name: string) => string,
  ) {}

  async file(name: string): Promise<ServedFile> {
    const content = name === FAVICON_ZIP ? await this.zip() : await this.content(name, this.buildUrl);
    return {
      ...content,
      name,
      mimeType: FAVICON_FILES.get(name) ?? 'application/zip',
      followsFocalPoint: true,
    };
  }

  private async zip(): Promise<Content> {
    const entries = [...FAVICON_FILES.keys()].map(async (name) => ({
      name,
      input: await readAllBytes(await this.content(name, (sibling) => sibling)),
      lastModified: new Date(2000, 0),
    }));
    return contentOfBytes(await new Response(makeZip(await Promise.all(entries))).bytes());
  }

  private async content(name: string, buildUrl: (name: string) => string): Promise<Content> {
    const side = PNG_SIDES.get(name);
    // iOS paints black where its icon is transparent.
    if (side) return this.square(side, name === APPLE ? '#ffffff' : undefined);
    if (name === ICO)
      return contentOfBytes(
        packIco(
          await Promise.all(
            ICO_SIDES.map(async (side) => ({ side, png: await readAllBytes(await this.square(side)) })),
          ),
        ),
      );
    const icons = MANIFEST_ICONS.map((icon) => ({
      src: buildUrl(icon),
      sizes: `${PNG_SIDES.get(icon)}x${PNG_SIDES.get(icon)}`,
      type: 'image/png',
    }));
    return contentOfBytes(
      Buffer.from(
        JSON.stringify(
          { icons, theme_color: this.subject.analysis.metadata.dominantColor, background_color: '#ffffff' },
          null,
          2,
        ),
      ),
    );
  }

  private square(side: number, background?: string): Promise<Content> {
    const { analysis, focalPoint } = this.subject;
    // A logo on a transparent background is shown whole. A photo is cropped to fill the square.
    const fit = analysis.metadata.hasAlpha && !focalPoint ? 'contain' : 'cover';
    const area = { left: 0, top: 0, ...analysis.size };
    const spec: TransformSpec = {
      area,
      width: side,
      height: side,
      fit,
      focus: focalPoint ?? CENTRE,
      mayEnlarge: true,
      background,
      format: 'png',
      quality: 100,
    };
    return this.transforms.render(this.subject, spec);
  }
}
