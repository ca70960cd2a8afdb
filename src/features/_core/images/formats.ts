// The image formats that keep their own bytes at `url` and get WebP previews, as a PDF does.

/** The name of ImageMagick's decoder for each type. */
export const MAGICK_FORMATS = new Map<string, 'BMP' | 'ICO' | 'PSD' | 'JXL' | 'JP2' | 'J2K'>([
  ['image/bmp', 'BMP'],
  ['image/x-icon', 'ICO'],
  ['image/vnd.adobe.photoshop', 'PSD'],
  ['image/jxl', 'JXL'],
  ['image/jp2', 'JP2'],
  ['image/jpx', 'JP2'],
  ['image/j2c', 'J2K'],
]);

/** The type of a camera RAW file whose exact format is not known. */
export const GENERIC_RAW_TYPE = 'image/x-dcraw';

/** The camera RAW formats, by extension. */
export const RAW_TYPES = new Map([
  ['3fr', 'image/x-hasselblad-3fr'],
  ['arw', 'image/x-sony-arw'],
  ['cr2', 'image/x-canon-cr2'],
  ['cr3', 'image/x-canon-cr3'],
  ['crw', 'image/x-canon-crw'],
  ['dcr', 'image/x-kodak-dcr'],
  ['dng', 'image/x-adobe-dng'],
  ['erf', 'image/x-epson-erf'],
  ['fff', 'image/x-hasselblad-fff'],
  ['iiq', 'image/x-phaseone-iiq'],
  ['kdc', 'image/x-kodak-kdc'],
  ['mef', 'image/x-mamiya-mef'],
  ['mos', 'image/x-leaf-mos'],
  ['mrw', 'image/x-minolta-mrw'],
  ['nef', 'image/x-nikon-nef'],
  ['nrw', 'image/x-nikon-nrw'],
  ['orf', 'image/x-olympus-orf'],
  ['pef', 'image/x-pentax-pef'],
  ['raf', 'image/x-fujifilm-raf'],
  ['rw2', 'image/x-panasonic-rw2'],
  ['sr2', 'image/x-sony-sr2'],
  ['srf', 'image/x-sony-srf'],
  ['srw', 'image/x-samsung-srw'],
  ['x3f', 'image/x-sigma-x3f'],
]);

const RAW_MIME_TYPES = new Set([GENERIC_RAW_TYPE, ...RAW_TYPES.values()]);

export function isRawType(mimeType: string): boolean {
  return RAW_MIME_TYPES.has(mimeType);
}

export function isPreviewedImageType(mimeType: string): boolean {
  return MAGICK_FORMATS.has(mimeType) || isRawType(mimeType);
}
