import sharp, { type Sharp } from 'sharp';
import type { RenderPlan } from '../plan.ts';
import type { Source } from '../types.ts';
import { encode } from './encode.ts';
import { loaderFor } from './loaders/index.ts';
import { fromPixels, type Pixels, readPixels } from './pixels.ts';

const CLEAR = '#00000000';

/** Smart crop and padding. They are a pass of their own, since sharp would do them after turning. */
async function framed(
  pixels: Pixels,
  { smart, canvas, background }: RenderPlan,
  isFrame: boolean,
): Promise<Pixels> {
  if (smart) {
    // Each frame of an animation would find a subject of its own, and the picture would jump.
    const position = isFrame ? 'centre' : sharp.strategy.attention;
    return readPixels(fromPixels(pixels).resize(smart.width, smart.height, { fit: 'cover', position }));
  }
  if (!canvas) return pixels;
  const [across, down] = [
    Math.max(0, canvas.width - pixels.width),
    Math.max(0, canvas.height - pixels.height),
  ];
  const [left, top] = [Math.floor(across / 2), Math.floor(down / 2)];
  return readPixels(
    fromPixels(pixels)
      .ensureAlpha()
      .extend({ left, top, right: across - left, bottom: down - top, background: background ?? CLEAR }),
  );
}

async function finished(pixels: Pixels, plan: RenderPlan, isFrame: boolean): Promise<Sharp> {
  const { flip, rotate, blur, sharpen, greyscale, background, format } = plan;
  const image = fromPixels(await framed(pixels, plan, isFrame));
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

export async function transform(source: Source, plan: RenderPlan): Promise<Uint8Array> {
  const picture = await loaderFor(source).load(source.path);
  const animation = plan.format === 'webp' ? picture.animation : undefined;
  const cut = await readPixels(
    (await picture.scaled(plan.scaled, 'none', animation !== undefined)).extract(plan.region),
  );
  if (!animation) return encode(await finished(cut, plan, false), plan.format, plan.quality);

  // Frame by frame: on the whole strip, a flip would reverse the frames and a blur mix them.
  const { height } = plan.region;
  const length = cut.width * height * cut.channels;
  const frames: Pixels[] = [];
  for (let at = 0; at < cut.data.length; at += length) {
    frames.push(
      await readPixels(
        await finished({ ...cut, height, data: cut.data.subarray(at, at + length) }, plan, true),
      ),
    );
  }
  const [first = cut] = frames;
  const strip = {
    ...first,
    height: first.height * frames.length,
    data: Buffer.concat(frames.map((frame) => frame.data)),
  };
  return encode(fromPixels(strip, first.height), 'webp', plan.quality, animation);
}
