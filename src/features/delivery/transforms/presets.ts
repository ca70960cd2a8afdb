import type { Queries } from '../../_core/database/index.ts';
import { AppError } from '../../_core/errors.ts';
import type { Transform } from '../../_core/images/schemas.ts';
import { findPresetRow } from './repository.ts';

/** The presets that every organisation starts with. It can change or delete each of them. */
export const BUILT_IN_PRESETS: ReadonlyMap<string, Transform> = new Map<string, Transform>([
  [
    'marketplace',
    {
      w: 2000,
      h: 2000,
      fit: 'contain',
      trim: true,
      padding: 150,
      background: 'ffffff',
      q: 90,
      format: 'jpeg',
    },
  ],
  ['product', { w: 1200, h: 1200, fit: 'contain', trim: true, padding: 60, background: 'ffffff' }],
  ['social-card', { w: 1200, h: 630, format: 'jpeg' }],
  ['social-square', { w: 1080, h: 1080, format: 'jpeg' }],
  ['thumbnail', { w: 400, h: 400 }],
]);

export async function requirePreset(db: Queries, organisationId: string, name: string): Promise<Transform> {
  const row = await findPresetRow(db, organisationId, name);
  const transform = row ? row.transform : BUILT_IN_PRESETS.get(name);
  if (transform) return transform;
  throw new AppError('preset_not_found', `There is no preset "${name}".`, { details: { field: 'preset' } });
}

/**
 * Adds a URL's own parameters to its preset's. A `w` without an `h` scales the preset's whole box, so
 * that one preset can fill a `srcset`. It never makes the result larger than the preset's own width.
 */
export function mergePreset(preset: Transform, { preset: _name, ...own }: Transform): Transform {
  if (!own.w || own.h) return { ...preset, ...own };
  if (!preset.w) return { ...preset, fit: 'inside', ...own };
  const w = Math.min(own.w, preset.w);
  const factor = w / preset.w;
  return {
    ...preset,
    h: preset.h && Math.max(1, Math.round(preset.h * factor)),
    padding: Math.floor((preset.padding ?? 0) * factor),
    ...own,
    w,
  };
}
