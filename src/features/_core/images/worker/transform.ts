import sharp, { type OverlayOptions, type Sharp } from 'sharp';
import type { Overlay, RenderPlan } from '../plan.ts';
import { RECIPES } from '../recipes.ts';
import type { AssetMetadata } from '../schemas.ts';
import type { Source } from '../types.ts';
import { withCredits } from './credits.ts';
import { encode, encodeGraphic } from './encode.ts';
import { loaderFor } from './loaders/index.ts';
import { looksLikeGraphic } from './lossless.ts';
import { fromPixels, type Pixels, readPixels } from './pixels.ts';
import { summarise } from './summary.ts';
import { whiten } from './trim.ts';
import { drawOverlay, prepareOverlay } from './watermark.ts';

const CLEAR = '#00000000';
/** A graphic may be lossless at the qualities of the stored copies. Any other `q` asks for that lossy quality. */
const DEFAULT_QUALITIES = RECIPES.map(({ quality }) => quality);

async function cropSmartly(pixels: Pixels, { smart }: RenderPlan, isFrame: boolean): Promise<Pixels> {
  if (!smart) return pixels;
  // Each frame of an animation would find a subject of its own, and the picture would jump.
  const position = isFrame ? 'centre' : sharp.strategy.attention;
  return readPixels(fromPixels(pixels).resize(smart.width, smart.height, { fit: 'cover', position }));
}

async function pad(pixels: Pixels, { canvas, padding = 0, background }: RenderPlan): Promise<Pixels> {
  if (!canvas && !padding) return pixels;
  const across = Math.max(0, (canvas ?? pixels).width - pixels.width) + 2 * padding;
  const down = Math.max(0, (canvas ?? pixels).height - pixels.height) + 2 * padding;
  const [left, top] = [Math.floor(across / 2), Math.floor(down / 2)];
  return readPixels(
    fromPixels(pixels)
      .ensureAlpha()
      .extend({ left, top, right: across - left, bottom: down - top, background: background ?? CLEAR }),
  );
}

async function applyEffects(pixels: Pixels, plan: RenderPlan, isFrame: boolean): Promise<Sharp> {
  const { flip, rotate, blur, sharpen, greyscale, background, format } = plan;
  // Cropping and padding are passes of their own, because sharp would do them after the rotation.
  const image = fromPixels(await pad(await cropSmartly(pixels, plan, isFrame), plan));
  if (flip) image.flop(flip !== 'v').flip(flip !== 'h');
  if (rotate) image.rotate(rotate);
  if (blur) image.blur(blur);
  if (sharpen) image.sharpen({ sigma: sharpen });
  if (greyscale) image.modulate({ saturation: 0 });
  const isOpaque = background?.length === '#rrggbb'.length;
  // Without this, what is transparent would turn black in a JPEG.
  return isOpaque || format === 'jpeg'
    ? image.flatten({ background: isOpaque ? background : '#ffffff' })
    : image;
}

async function finish(
  pixels: Pixels,
  plan: RenderPlan,
  overlay: OverlayOptions | undefined,
  isFrame: boolean,
): Promise<Sharp> {
  const image = await applyEffects(pixels, plan, isFrame);
  return overlay ? fromPixels(await drawOverlay(await readPixels(image), overlay)) : image;
}

export async function transform(source: Source, plan: RenderPlan, watermark?: Overlay): Promise<Uint8Array> {
  const overlay = watermark && (await prepareOverlay(watermark));
  const picture = await loaderFor(source).load(source.path);
  const animation = plan.format === 'webp' ? picture.animation : undefined;
  const cut = await readPixels(
    (await picture.scaled(plan.scaled, 'none', animation !== undefined)).extract(plan.region),
  );
  if (plan.whiten) whiten(cut, plan.whiten);
  if (!animation) {
    const { format, quality } = plan;
    const image = withCredits(await finish(cut, plan, overlay, false), plan.credits);
    const isGraphic = format === 'webp' && DEFAULT_QUALITIES.includes(quality) && looksLikeGraphic(cut);
    return isGraphic ? encodeGraphic(image, quality) : encode(image, format, quality);
  }

  // Each frame is finished alone. On the whole strip, a flip would reverse the frames and a blur would mix them.
  const { height } = plan.region;
  const length = cut.width * height * cut.channels;
  const frames: Pixels[] = [];
  for (let at = 0; at < cut.data.length; at += length) {
    frames.push(
      await readPixels(
        await finish({ ...cut, height, data: cut.data.subarray(at, at + length) }, plan, overlay, true),
      ),
    );
  }
  const [first = cut] = frames;
  const strip = {
    ...first,
    height: first.height * frames.length,
    data: Buffer.concat(frames.map((frame) => frame.data)),
  };
  return encode(withCredits(fromPixels(strip, first.height), plan.credits), 'webp', plan.quality, animation);
}

export async function summariseResult(source: Source, plan: RenderPlan): Promise<AssetMetadata> {
  const pixels = await readPixels(sharp(await transform(source, { ...plan, format: 'png' })));
  return summarise(pixels, pixels);
}
