import type { PDFiumLibrary } from '@hyzyla/pdfium';
import sharp from 'sharp';
import { formatBytes, MiB } from '../../../../../shared/lib/bytes.ts';
import { FULL, fitWithin } from '../../recipes.ts';
import { BASE_COST, type Loader, resized } from './types.ts';

const MAX_BYTES = 256 * MiB;
const PREVIEW = { width: FULL.longestSide, height: FULL.longestSide };

let library: Promise<PDFiumLibrary> | undefined;

export const pdfLoader: Loader = {
  async inspect(path) {
    const { size } = Bun.file(path);
    if (size > MAX_BYTES) throw new Error(`the PDF is larger than ${formatBytes(MAX_BYTES)}`);
    return { ...PREVIEW, frames: 1, cost: 2 * BASE_COST + 2 * size };
  },

  async load(path) {
    library ??= import('@hyzyla/pdfium').then((pdfium) => pdfium.PDFiumLibrary.init());
    const document = await (await library).loadDocument(await Bun.file(path).bytes());
    try {
      const page = document.getPage(0);
      const { originalWidth, originalHeight } = page.getOriginalSize();
      // A page is measured in points, and has as much detail as it is drawn with.
      const size = fitWithin(
        { width: originalWidth * FULL.longestSide, height: originalHeight * FULL.longestSide },
        FULL.longestSide,
      );
      const { data, width, height } = await page.render({
        ...size,
        render: 'bitmap',
        colorSpace: 'RGBA',
        renderFormFields: true,
      });
      const pixels = Buffer.from(data);
      return {
        size,
        isPreview: true,
        metadata: { pages: document.getPageCount() },
        scaled: async (wanted) =>
          resized(sharp(pixels, { raw: { width, height, channels: 4 } }).removeAlpha(), wanted),
      };
    } finally {
      document.destroy();
    }
  },
};
