import { AppError, hasCode } from '../../_core/errors.ts';
import type { Size, TransformSpec, WatermarkPlacement } from '../../_core/images/index.ts';
import type { Transform } from '../../_core/images/schemas.ts';
import type { Core } from '../../_core/index.ts';
import { findWatermark } from './repository.ts';
import { CENTRE, type TransformSource, toTransformSource } from './spec.ts';

export interface Watermark {
  source: TransformSource;
  position: NonNullable<Transform['watermarkPosition']>;
  size: number;
  opacity: number;
}

/** The gap between a watermark and the edge, as a share of the result's shorter side. */
const MARGIN = 0.03;

function unavailable(reason: string): AppError {
  return new AppError('watermark_unavailable', `The picture is not served, because its watermark ${reason}.`);
}

/** Is called even if the result is on disk, so that it is not served once its watermark is unavailable. */
export async function loadWatermark(
  { database, scanner }: Pick<Core, 'database' | 'scanner'>,
  organisationId: string,
  {
    watermark: id,
    watermarkPosition = 'bottom-right',
    watermarkSize = 0.25,
    watermarkOpacity = 1,
  }: Transform,
): Promise<Watermark | undefined> {
  if (!id) return undefined;
  const asset = await findWatermark(database.queries, organisationId, id);
  if (!asset) throw unavailable('was deleted');
  if (asset.trashedAt) throw unavailable('is in the trash');
  await scanner.requireClean(asset).catch((error) => {
    throw hasCode(error, 'file_quarantined') ? unavailable('is in quarantine') : error;
  });
  const source = toTransformSource(asset);
  if (!source) throw unavailable('is no longer an image');
  return { source, position: watermarkPosition, size: watermarkSize, opacity: watermarkOpacity };
}

/** Works out where the watermark goes on a result of this size, and the transform that scales it. */
export function placeWatermark(
  { source, position, size, opacity }: Watermark,
  result: Size,
): { spec: TransformSpec; placement: WatermarkPlacement } {
  const own = source.analysis.size;
  const scale = Math.min((result.width * size) / own.width, result.height / own.height);
  const width = Math.max(1, Math.floor(own.width * scale + 0.01));
  const height = Math.max(1, Math.floor(own.height * scale + 0.01));
  const margin = Math.round(Math.min(result.width, result.height) * MARGIN);
  const align = (room: number, start: string, end: string): number => {
    const gap = Math.min(margin, Math.floor(room / 2));
    if (position.includes(start)) return gap;
    return position.includes(end) ? room - gap : Math.floor(room / 2);
  };
  const area = { left: 0, top: 0, ...own };
  return {
    spec: { area, width, height, fit: 'fill', focus: CENTRE, mayEnlarge: true, format: 'png', quality: 100 },
    placement: {
      left: align(result.width - width, 'left', 'right'),
      top: align(result.height - height, 'top', 'bottom'),
      opacity,
    },
  };
}
