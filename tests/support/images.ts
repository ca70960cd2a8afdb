import { expect } from 'bun:test';
import sharp from 'sharp';

export const COLOURS = {
  red: [220, 30, 30],
  green: [30, 180, 60],
  blue: [30, 60, 220],
  yellow: [240, 220, 40],
};
export const UPRIGHT = Object.values(COLOURS);

let made = 0;

/** Red, green, blue and yellow quarters, in reading order. One pixel differs each time, so no two are duplicates. */
export function quarters(width, height) {
  const pixels = Buffer.alloc(width * height * 3);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++)
      pixels.set(UPRIGHT[(y < height / 2 ? 0 : 2) + (x < width / 2 ? 0 : 1)], (y * width + x) * 3);
  }
  pixels.writeUInt16BE((++made * 4099) % 65_536);
  return sharp(pixels, { raw: { width, height, channels: 3 } });
}

export const photo = (width = 300, height = 200) =>
  quarters(width, height)
    .withExif({ IFD0: { Software: `test ${made}` } })
    .jpeg()
    .toBuffer();

export async function animation(frames, width, height, format = 'gif') {
  const strip = Buffer.concat(
    Array.from({ length: frames }, (_, frame) =>
      Buffer.alloc(width * height * 3, Buffer.from(UPRIGHT[frame % 4])),
    ),
  );
  const raw = { width, height: height * frames, channels: 3, pageHeight: height };
  return sharp(strip, { raw })
    .toFormat(format, { delay: Array(frames).fill(70), loop: 3 })
    .toBuffer();
}

/** RGBA at a point given as fractions of the width and height. */
export async function pixelAt(image, x, y, options) {
  const { data, info } = await sharp(image, options)
    .ensureAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  const at = (Math.floor(y * (info.height - 1)) * info.width + Math.floor(x * (info.width - 1))) * 4;
  return [...data.subarray(at, at + 4)];
}

export function expectColour(actual, expected, tolerance = 10) {
  const distance = Math.max(...expected.map((value, channel) => Math.abs(value - actual[channel])));
  expect(distance, `got ${actual}, expected ${expected}`).toBeLessThanOrEqual(tolerance);
}

export async function expectQuarters(image, expected = UPRIGHT) {
  for (const [quarter, colour] of expected.entries()) {
    expectColour(await pixelAt(image, quarter % 2 ? 0.8 : 0.2, quarter < 2 ? 0.2 : 0.8), colour);
  }
}

export async function shapeOf(image) {
  const { format, width, height } = await sharp(image).metadata();
  return `${format} ${width}x${height}`;
}

/** The mean difference of two pictures' pixels, from 0 to 255, once both are made small. */
export async function difference(first, second) {
  const [a, b] = await Promise.all(
    [first, second].map((image) => sharp(image).resize(64, 64, { fit: 'fill' }).flatten().raw().toBuffer()),
  );
  return a.reduce((sum, value, at) => sum + Math.abs(value - b[at]), 0) / a.length;
}
