import { call } from '../../../../shared/ui/api.ts';
import { uploadForRecord } from '../../../../shared/ui/upload/for-record.ts';
import type { UploadTarget } from '../../../uploads/schemas.ts';

/** Some systems know no media type for HEIC and AVIF, so the file picker also needs their extensions. */
export const IMAGE_FILES =
  'image/*,.heic,.heif,.avif,.psd,.psb,.jxl,.jp2,.j2k,.dng,.cr2,.cr3,.nef,.nrw,.arw,.raf,.orf,.rw2,.pef,.srw';

/** Adds files to a gallery in their order or, with `imageId`, puts one in that image's place. */
export function uploadImages(files: File[], target: UploadTarget, productId: string, imageId?: string): void {
  const gallery = `/api/products/${productId}/images`;
  const attach = (assetId: string): Promise<void> =>
    imageId ? call('PATCH', `${gallery}/${imageId}`, { assetId }) : call('POST', gallery, { assetId });
  uploadForRecord(files, { target, folder: 'products/', lane: productId, attach });
}
