import sharp from 'sharp';
import { FULL } from '../../recipes.ts';
import { readMetadata } from './raster.ts';
import { BASE_COST, type Loader, resized } from './types.ts';

/** No playlists: those would have ffmpeg open other files and addresses. */
const CONTAINERS = 'mov,matroska,avi,asf,flv,mpeg,mpegts,mpegvideo,ogg';
/** The very first frame is often black. */
const POSTER_SECOND = 1;

async function grabFrame(path: string, second: number): Promise<{ frame: Uint8Array; log: string }> {
  const input = [
    '-protocol_whitelist',
    'file',
    '-format_whitelist',
    CONTAINERS,
    '-ss',
    String(second),
    '-i',
    `file:${path}`,
  ];
  // Some cameras and discs have pixels that are not square.
  const output = [
    '-an',
    '-frames:v',
    '1',
    '-vf',
    'scale=iw*sar:ih',
    '-c:v',
    'png',
    '-compression_level',
    '0',
    '-f',
    'image2pipe',
    '-',
  ];
  const ffmpeg = Bun.spawn(['ffmpeg', '-nostdin', '-hide_banner', '-threads', '1', ...input, ...output], {
    stderr: 'pipe',
  });
  const [frame, log] = await Promise.all([
    new Response(ffmpeg.stdout).bytes(),
    new Response(ffmpeg.stderr).text(),
  ]);
  return { frame, log };
}

function durationIn(log: string): number | undefined {
  const [, hours, minutes, seconds] = /^ {2}Duration: (\d+):(\d+):([\d.]+)/m.exec(log) ?? [];
  return seconds
    ? Number((Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)).toFixed(2))
    : undefined;
}

export const videoLoader: Loader = {
  inspect: async () => ({
    width: FULL.longestSide,
    height: FULL.longestSide,
    frames: 1,
    cost: 4 * BASE_COST,
  }),

  async load(path) {
    let { frame, log } = await grabFrame(path, POSTER_SECOND);
    if (frame.length === 0) ({ frame, log } = await grabFrame(path, 0));
    if (frame.length === 0) throw new Error('ffmpeg found no picture in the file');
    const { width, height } = await readMetadata(frame);
    return {
      size: { width, height },
      isPreview: true,
      metadata: { width, height, duration: durationIn(log) },
      scaled: async (size) => resized(sharp(frame), size),
    };
  },
};
