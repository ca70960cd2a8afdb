// Converts pixels from a named colour space to 8-bit sRGB, and tone-maps HDR.
import sharp, { type Sharp } from 'sharp';
import { type ColourSpace, isHdr, matrixToSrgb } from './colour-spaces.ts';

/** The brightness of paper white in HDR, in cd/m², from ITU-R BT.2408. It is 1 in linear light here. */
const REFERENCE_WHITE = 203;
/** HLG is shown as on a display of 1,000 cd/m². Anything brighter in PQ becomes white. */
const PEAK = 1000 / REFERENCE_WHITE;
/** Light below this level is kept as it is, and the rest is compressed into what remains. */
const KNEE = 0.5;
const HLG_SYSTEM_GAMMA = 1.2;
const OUTPUT_STEPS = 65_535;
/** With weights of up to `MAX_WEIGHT` in all, a weighted sum of three steps fits 32 bits. */
const WEIGHT_BITS = 13;
const MAX_WEIGHT = 3.9;
const RUN_PIXELS = 4096;

function pqCurve(value: number): number {
  const power = value ** (1 / 78.84375);
  const light = (Math.max(power - 0.8359375, 0) / (18.8515625 - 18.6875 * power)) ** (1 / 0.1593017578125);
  return (light * 10_000) / REFERENCE_WHITE;
}

function hlgCurve(value: number): number {
  return value <= 0.5 ? value ** 2 / 3 : (Math.exp((value - 0.55991073) / 0.17883277) + 0.28466892) / 12;
}

/** Returns the factor that brings a pixel into range, given its brightest channel. This keeps its hue. */
function toneMapGain(brightest: number): number {
  if (brightest <= KNEE) return 1;
  const [above, most] = [(brightest - KNEE) / (1 - KNEE), (PEAK - KNEE) / (1 - KNEE)];
  const compressed = Math.min(1, (above * (1 + above / most ** 2)) / (1 + above));
  return (KNEE + (1 - KNEE) * compressed) / brightest;
}

let srgbTable: Uint8Array | undefined;

function buildSrgbTable(): Uint8Array {
  return new Uint8Array(OUTPUT_STEPS + 1).map((_, step) => {
    const light = step / OUTPUT_STEPS;
    return Math.round(255 * (light <= 0.0031308 ? light * 12.92 : 1.055 * light ** (1 / 2.4) - 0.055));
  });
}

/**
 * The usual case, such as a phone's Display P3, in whole numbers. It converts the samples from `start` to `end`.
 * Called for many short runs, it is soon compiled, where one long loop would run mostly in slower code.
 */
function convertRun(
  samples: Uint8Array,
  start: number,
  end: number,
  channels: number,
  linear: Int32Array,
  weights: Int32Array,
  table: Uint8Array,
): void {
  const rr = weights[0] as number;
  const rg = weights[1] as number;
  const rb = weights[2] as number;
  const gr = weights[3] as number;
  const gg = weights[4] as number;
  const gb = weights[5] as number;
  const br = weights[6] as number;
  const bg = weights[7] as number;
  const bb = weights[8] as number;
  for (let at = start; at < end; at += channels) {
    const r = linear[samples[at] as number] as number;
    const g = linear[samples[at + 1] as number] as number;
    const b = linear[samples[at + 2] as number] as number;
    samples[at] = table[toStep(Math.imul(rr, r) + Math.imul(rg, g) + Math.imul(rb, b))] as number;
    samples[at + 1] = table[toStep(Math.imul(gr, r) + Math.imul(gg, g) + Math.imul(gb, b))] as number;
    samples[at + 2] = table[toStep(Math.imul(br, r) + Math.imul(bg, g) + Math.imul(bb, b))] as number;
  }
}

function toStep(sum: number): number {
  return Math.max(0, Math.min(sum >> WEIGHT_BITS, OUTPUT_STEPS));
}

/** `samples` holds RGB or RGBA pixels, and may be overwritten. */
export function convertSamples(
  samples: Uint8Array | Uint16Array,
  channels: number,
  space: ColourSpace,
): Buffer {
  const { transfer } = space;
  const most = 256 ** samples.BYTES_PER_ELEMENT - 1;
  const curve = transfer === 'pq' ? pqCurve : transfer === 'hlg' ? hlgCurve : transfer;
  const linear = new Float32Array(most + 1).map((_, value) => curve(value / most));
  const matrix = matrixToSrgb(space.primaries);
  const toneMaps = isHdr(space);
  srgbTable ??= buildSrgbTable();
  const table = srgbTable;
  const fitsWholeNumbers = matrix.every(([r, g, b]) => Math.abs(r) + Math.abs(g) + Math.abs(b) <= MAX_WEIGHT);
  if (most === 255 && !toneMaps && fitsWholeNumbers) {
    const steps = Int32Array.from(linear, (light) => Math.round(light * OUTPUT_STEPS));
    const bytes = Buffer.from(samples.buffer, samples.byteOffset, samples.length);
    const weights = Int32Array.from(matrix.flat(), (weight) => Math.round(weight * 2 ** WEIGHT_BITS));
    for (let at = 0; at < bytes.length; at += RUN_PIXELS * channels)
      convertRun(
        bytes,
        at,
        Math.min(bytes.length, at + RUN_PIXELS * channels),
        channels,
        steps,
        weights,
        table,
      );
    return bytes;
  }

  const [[rr, rg, rb], [gr, gg, gb], [br, bg, bb]] = matrix;
  const store = (light: number): number =>
    table[Math.round(Math.min(1, Math.max(0, light)) * OUTPUT_STEPS)] ?? 0;

  const result = Buffer.alloc(samples.length);
  for (let at = 0; at < samples.length; at += channels) {
    const r = linear[samples[at] ?? 0] ?? 0;
    const g = linear[samples[at + 1] ?? 0] ?? 0;
    const b = linear[samples[at + 2] ?? 0] ?? 0;
    const red = rr * r + rg * g + rb * b;
    const green = gr * r + gg * g + gb * b;
    const blue = br * r + bg * g + bb * b;
    // HLG stores the light of the scene, and a display raises its luminance to the system gamma.
    let gain =
      transfer === 'hlg' ? PEAK * (0.2627 * r + 0.678 * g + 0.0593 * b) ** (HLG_SYSTEM_GAMMA - 1) : 1;
    if (toneMaps) gain *= toneMapGain(gain * Math.max(red, green, blue));
    result[at] = store(red * gain);
    result[at + 1] = store(green * gain);
    result[at + 2] = store(blue * gain);
    if (channels === 4) result[at + 3] = Math.round(((samples[at + 3] ?? 0) * 255) / most);
  }
  return result;
}

/**
 * `image` must have been opened with `ignoreIcc`. Scale it down first, since this visits every pixel.
 * `isDeep` says that it has more than 8 bits a channel.
 */
export async function toSrgb(image: Sharp, space: ColourSpace, isDeep: boolean): Promise<Sharp> {
  const { data, info } = await image
    .toColourspace(isDeep ? 'rgb16' : 'srgb')
    .raw({ depth: isDeep ? 'ushort' : 'uchar' })
    .toBuffer({ resolveWithObject: true });
  const { width, height, channels } = info;
  const samples = isDeep ? new Uint16Array(data.buffer, data.byteOffset, data.length / 2) : data;
  return sharp(convertSamples(samples, channels, space), {
    raw: { width, height, channels },
    limitInputPixels: false,
  });
}
