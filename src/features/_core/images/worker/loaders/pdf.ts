import type { PDFiumLibrary } from '@hyzyla/pdfium';
import sharp from 'sharp';
import { formatBytes, MiB } from '../../../../../shared/lib/bytes.ts';
import { FULL, fitWithin } from '../../recipes.ts';
import { missingFontWarnings, mountSystemFonts } from './pdf-fonts.ts';
import { extractText } from './pdf-text.ts';
import { BASE_COST, type Loader, resized } from './types.ts';

const MAX_BYTES = 256 * MiB;
const PREVIEW = { width: FULL.longestSide, height: FULL.longestSide };

let library: Promise<PDFiumLibrary> | undefined;

async function startPdfium(): Promise<PDFiumLibrary> {
  const started = await (await import('@hyzyla/pdfium')).PDFiumLibrary.init();
  mountSystemFonts(started);
  return started;
}

export const pdfLoader: Loader = {
  async inspect(path) {
    const { size } = Bun.file(path);
    if (size > MAX_BYTES) throw new Error(`the PDF is larger than ${formatBytes(MAX_BYTES)}`);
    return { ...PREVIEW, frames: 1, cost: 2 * BASE_COST + 2 * size };
  },

  async load(path) {
    library ??= startPdfium();
    const document = await (await library).loadDocument(await Bun.file(path).bytes());
    try {
      const page = document.getPage(0);
      const { originalWidth, originalHeight } = page.getOriginalSize();
      // A page has no pixels of its own, so even a small one is drawn at the full size.
      const size = fitWithin(
        { width: originalWidth * FULL.longestSide, height: originalHeight * FULL.longestSide },
        FULL.longestSide,
      );
      const { data, width, height } = await page.render({
        ...size,
        render: 'bitmap',
        colorSpace: 'RGBA',
        renderFormFields: true,
        // Blend modes must not mix with the white of the paper, which is added afterwards.
        transparent: true,
      });
      const pixels = await sharp(data, { raw: { width, height, channels: 4 } })
        .flatten({ background: 'white' })
        .raw()
        .toBuffer();
      return {
        size,
        isPreview: true,
        metadata: { pages: document.getPageCount() },
        warnings: missingFontWarnings(page),
        text: extractText(document),
        scaled: async (wanted) => resized(sharp(pixels, { raw: { width, height, channels: 3 } }), wanted),
      };
    } finally {
      document.destroy();
    }
  },
};
