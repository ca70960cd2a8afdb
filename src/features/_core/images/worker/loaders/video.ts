import sharp from 'sharp';
import { FULL } from '../../recipes.ts';
import { toSrgb } from '../to-srgb.ts';
import { readMetadata } from './raster.ts';
import { BASE_COST, type Loader, type Picture, resized } from './types.ts';
import { parseProbe, type VideoFacts } from './video-probe.ts';

/** Playlists are left out, because they would make ffmpeg open other files and addresses. */
const CONTAINERS = 'mov,matroska,avi,asf,flv,mpeg,mpegts,mpegvideo,ogg';
const COMMAND = `ffmpeg -nostdin -hide_banner -threads 1 -protocol_whitelist file -format_whitelist ${CONTAINERS}`;
/** The very first frame is often black. */
const POSTER_SECOND = 1;

async function runFfmpeg(options: string[]): Promise<{ output: Uint8Array; log: string }> {
  const ffmpeg = Bun.spawn([...COMMAND.split(' '), ...options], { stderr: 'pipe' });
  const [output, log] = await Promise.all([
    new Response(ffmpeg.stdout).bytes(),
    new Response(ffmpeg.stderr).text(),
  ]);
  return { output, log };
}

/** Returns a PNG, which is empty if the video ends before `second`. */
async function grabFrame(path: string, second: number, facts: VideoFacts): Promise<Uint8Array> {
  const { stream, assumedMatrix, space } = facts;
  // Some cameras and discs have pixels that are not square.
  const scale = `scale=iw*sar:ih:in_color_matrix=${assumedMatrix ?? 'auto'}:flags=bicubic+accurate_rnd+full_chroma_int`;
  const { output } = await runFfmpeg([
    ...['-ss', String(second), '-i', `file:${path}`],
    ...(stream === undefined ? ['-an'] : ['-map', `0:${stream}`]),
    ...['-frames:v', '1', '-vf', scale],
    ...(space ? ['-pix_fmt', 'rgb48be'] : []),
    ...['-c:v', 'png', '-compression_level', '0', '-f', 'image2pipe', '-'],
  ]);
  return output;
}

/** Loads the frame at `second`, or the first frame of a shorter video. */
export async function loadFrame(path: string, second: number): Promise<Picture> {
  const facts = parseProbe((await runFfmpeg(['-i', `file:${path}`])).log);
  let frame = await grabFrame(path, second, facts);
  if (frame.length === 0 && second > 0) frame = await grabFrame(path, 0, facts);
  if (frame.length === 0) throw new Error('ffmpeg found no picture in the file');
  const { width, height } = await readMetadata(frame);
  const { space, duration, takenAt } = facts;
  return {
    size: { width, height },
    metadata: { width, height, duration, takenAt },
    async scaled(size) {
      const image = resized(sharp(frame, { ignoreIcc: space !== undefined }), size);
      return space ? toSrgb(image, space, true) : image;
    },
  };
}

export const videoLoader: Loader = {
  inspect: async () => ({
    width: FULL.longestSide,
    height: FULL.longestSide,
    frames: 1,
    cost: 4 * BASE_COST,
  }),

  load: async (path) => ({ ...(await loadFrame(path, POSTER_SECOND)), isPreview: true }),
};
