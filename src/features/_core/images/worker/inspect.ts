import sharp, { type Metadata } from 'sharp';
import { MiB } from '../../../../shared/lib/bytes.ts';
import type { Header, Source } from '../types.ts';

/** The 1920 px picture and its encoders. */
const BASE_COST = 40 * MiB;

export function readMetadata(path: string): Promise<Metadata> {
  return sharp(path, { failOn: 'none', limitInputPixels: false }).metadata();
}

export function framesOf(metadata: Metadata): number {
  return metadata.format === 'gif' || metadata.format === 'webp' ? (metadata.pages ?? 1) : 1;
}

export async function inspect({ path }: Source): Promise<Header> {
  const metadata = await readMetadata(path);
  const { width, height } = metadata.autoOrient;
  const frames = framesOf(metadata);
  // Plain JPEG and PNG are decoded a strip at a time; the rest are held whole.
  const streams = (metadata.format === 'jpeg' || metadata.format === 'png') && !metadata.isProgressive;
  return { width, height, frames, cost: BASE_COST + (streams ? 0 : width * height * frames * 4) };
}
