import { call } from '../../../../shared/ui/api.ts';
import { uploadForRecord } from '../../../../shared/ui/upload/for-record.ts';
import type { UploadTarget } from '../../../uploads/schemas.ts';

/** Some systems know no media type for HEIC and AVIF, so the file picker also needs their extensions. */
export const IMAGE_FILES =
  'image/*,.heic,.heif,.avif,.psd,.psb,.jxl,.jp2,.j2k,.dng,.cr2,.cr3,.nef,.nrw,.arw,.raf,.orf,.rw2,.pef,.srw';

/** Adds an uploaded file to a gallery or, with `imageId`, puts it in that image's place. */
export function attachImage(productId: string, assetId: string, imageId?: string): Promise<void> {
  const gallery = `/api/products/${productId}/images`;
  return imageId ? call('PATCH', `${gallery}/${imageId}`, { assetId }) : call('POST', gallery, { assetId });
}

/** Uploads files in their order, and attaches each. */
export function uploadImages(files: File[], target: UploadTarget, productId: string, imageId?: string): void {
  const attach = (assetId: string): Promise<void> => attachImage(productId, assetId, imageId);
  uploadForRecord(files, { target, folder: 'products/', lane: productId, attach });
}
