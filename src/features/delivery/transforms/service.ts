import { type Edit, FULL, RECIPES, type SavedEdit, type TransformSpec } from '../../_core/images/index.ts';
import type { Transform } from '../../_core/images/schemas.ts';
import type { Core } from '../../_core/index.ts';
import type { DiskCache } from '../cache/disk.ts';
import type { Content, ServedFile } from '../content.ts';
import type { Deliverable } from '../repository.ts';
import { SVG_TYPE } from '../vector.ts';
import { badParameter, checkCombination } from './parameters.ts';
import { mergePreset, requirePreset } from './presets.ts';
import { Renderer } from './renderer.ts';
import {
  buildSpec,
  followsFocalPoint,
  type TransformRequest,
  type TransformSource,
  toTransformSource,
} from './spec.ts';
import { limitWidth } from './unsigned.ts';
import { loadWatermark } from './watermark.ts';

const DEFAULT_TRIM_TOLERANCE = 12;

function requireSource(asset: Deliverable, field: string): TransformSource {
  const source = toTransformSource(asset);
  if (!source) throw badParameter(field, 'applies only to an image, and this file is none');
  return source;
}

function renditionSpec(source: TransformSource, rendition: string): TransformSpec {
  const q = RECIPES.find(({ name }) => name === rendition)?.quality;
  return buildSpec(source, { transform: { q }, rendition, isCapped: false, accept: '' });
}

/** Makes the pictures that are not stored: transforms, presets, and the sizes of an edited image. */
export class Transforms {
  /** Holds the results on disk. */
  readonly cache: DiskCache;
  private readonly renderer: Renderer;

  constructor(
    private readonly core: Pick<
      Core,
      'config' | 'database' | 'images' | 'keyring' | 'ledger' | 'log' | 'scanner'
    >,
  ) {
    this.renderer = new Renderer(core);
    this.cache = this.renderer.cache;
  }

  async open(
    asset: Deliverable,
    request: TransformRequest,
  ): Promise<Omit<ServedFile, 'name'> & { extension: string }> {
    const own = request.isLimitedToFull ? limitWidth(request.transform) : request.transform;
    const source = requireSource(asset, Object.keys(own).join());
    const transform = own.preset
      ? mergePreset(await requirePreset(this.core.database.queries, asset.organisationId, own.preset), own)
      : own;
    checkCombination(transform);
    const spec = buildSpec(source, { ...request, transform });
    const watermark = await loadWatermark(this.core, asset.organisationId, transform);
    const trimTolerance = transform.trim === true ? DEFAULT_TRIM_TOLERANCE : transform.trim || undefined;
    const mustRevalidate = Boolean(own.preset || watermark);
    return {
      ...(await this.renderer.render(source, spec, { trimTolerance, watermark })),
      extension: spec.format === 'jpeg' ? 'jpg' : spec.format,
      mimeType: `image/${spec.format}`,
      // The asset's date says nothing about its preset or watermark, so only the ETag can validate those.
      lastModified: mustRevalidate ? undefined : asset.updatedAt,
      mustRevalidate,
      dependsOn: watermark && [transform.watermark as string, watermark.source.blobId],
      variesByAccept: transform.format === 'auto',
      followsFocalPoint: followsFocalPoint(transform),
    };
  }

  /** Renders one of the four sizes of an edited image. Its stored copies belong to the blob, and stay unedited. */
  openEdited(asset: Deliverable, rendition: string): Promise<Content> {
    const source = requireSource(asset, 'edit');
    return this.render(source, renditionSpec(source, rendition));
  }

  /** Opens the sanitised copy of an SVG, which takes no transform. */
  async openVector(asset: Deliverable, transform: Transform): Promise<Omit<ServedFile, 'name'>> {
    const [parameter] = Object.keys(transform);
    if (parameter)
      throw badParameter(parameter, 'applies to the "url" of an SVG, and not to its "vectorUrl"');
    const content = await this.renderer.sanitiseSvg(asset.blobId);
    return {
      ...content,
      mimeType: SVG_TYPE,
      charset: 'utf-8',
      isSanitised: true,
      lastModified: asset.updatedAt,
    };
  }

  /** Renders an edit before it is saved, to learn what the asset must report about the result. */
  async measureEdit(asset: Deliverable, edit: Edit): Promise<SavedEdit> {
    const source = requireSource({ ...asset, edit: { ...edit, byteSize: 0, appearance: {} } }, 'edit');
    const { size } = await this.render(source, renditionSpec(source, FULL.name));
    return {
      ...edit,
      byteSize: size,
      appearance: await this.renderer.summarise(source, renditionSpec(source, 'sm')),
    };
  }

  render(source: TransformSource, spec: TransformSpec): Promise<Content> {
    return this.renderer.render(source, spec);
  }
}
