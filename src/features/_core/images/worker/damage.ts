import { errorMessage } from '../../errors.ts';
import type { Warning } from '../schemas.ts';

export type Tolerance = 'warning' | 'error' | 'none';

/** Decoder warnings about common mistakes of cameras and editors, which do not affect the pixels. */
const HARMLESS =
  /Invalid SOS|extraneous bytes|unknown JFIF|Adobe color|ICC|iCCP|cHRM|profile|exif|[tiz][ET]Xt|tiff2vips|Unknown field/i;
const TRUNCATED =
  /premature end of (JPEG|input)|truncated|end of (stream|file)|not enough data|unexpected end|read error/i;

export const CUT_SHORT: Warning = {
  code: 'image_truncated',
  message: 'The file ends early. The image is shown as far as its data goes.',
};

function warningFor(error: unknown): Warning {
  return TRUNCATED.test(errorMessage(error))
    ? CUT_SHORT
    : { code: 'image_damaged', message: 'Part of the file is damaged, so the image may show faults.' };
}

/** Decodes strictly to detect damage. If that fails, decodes as tolerantly as a browser and adds a warning. */
export async function forgivingly<T>(
  decode: (failOn: Tolerance) => Promise<T>,
): Promise<{ value: T; warnings: Warning[] }> {
  try {
    const value = await decode('warning').catch((error) => {
      if (!HARMLESS.test(errorMessage(error))) throw error;
      return decode('error');
    });
    return { value, warnings: [] };
  } catch (error) {
    return { value: await decode('none'), warnings: [warningFor(error)] };
  }
}
