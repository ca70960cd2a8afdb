import type { Asset, SignedUrl } from '../../../client/api.ts';
import { call } from '../api.ts';
import type { SharpSource } from './viewable.ts';

/** Enough for a 24 MP photo, and within what a phone decodes. */
const MAX_PIXELS = 25_000_000;
const MAX_SIDE = 16_383;

/** Describes the image at the resolution of its original, with its edit, for a close look. */
export function findSharpSource({ id, original, metadata, edit, unedited }: Asset): SharpSource | undefined {
  if (!original.width || !original.height || (metadata.frames ?? 1) > 1) return undefined;
  const crop = edit?.crop;
  const across = original.width * (crop && unedited ? crop.width / unedited.width : 1);
  const down = original.height * (crop && unedited ? crop.height / unedited.height : 1);
  const scale = Math.min(1, Math.sqrt(MAX_PIXELS / (across * down)), MAX_SIDE / Math.max(across, down));
  const width = Math.floor(((edit?.rotate ?? 0) % 180 ? down : across) * scale);
  return {
    width,
    load: async () =>
      (await call<SignedUrl>('POST', `/api/assets/${id}/sign`, { transform: { w: width, q: 88 } })).url,
  };
}
