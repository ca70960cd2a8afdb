// Reads what ffmpeg prints about its input. This way no ffprobe is needed.
import { type ColourSpace, fromCodePoints } from '../colour-spaces.ts';

export interface VideoFacts {
  /** The index of the largest video stream that is not cover art. */
  stream: number | undefined;
  /** The YUV matrix to assume, if the stream names none. */
  assumedMatrix: string | undefined;
  space: ColourSpace | undefined;
  duration: number | undefined;
  takenAt: string | undefined;
}

/** ffmpeg's names for H.273 code points. Players do not convert the primaries of SD video. */
const PRIMARIES: Record<string, number> = { bt2020: 9, smpte431: 11, smpte432: 12 };
const TRANSFERS: Record<string, number> = { linear: 8, smpte2084: 16, 'arib-std-b67': 18 };
const MATRIX = /^(gbr|bt709|fcc|bt470bg|smpte170m|smpte240m|ycgco|bt2020n?c|ictcp)$/;
/** A clock that was never set reports the start of 1904 or of 1970. */
const EARLIEST_YEAR = 1971;

function parseDuration(log: string): number | undefined {
  const [, hours, minutes, seconds] = /^ {2}Duration: (\d+):(\d+):([\d.]+)/m.exec(log) ?? [];
  return seconds
    ? Number((Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)).toFixed(2))
    : undefined;
}

/** Apple's tag has the local time, and survives editing. `creation_time` is in UTC. */
function parseTakenAt(log: string): string | undefined {
  for (const tag of ['com\\.apple\\.quicktime\\.creationdate', 'date', 'creation_time']) {
    const pattern = `^ +${tag} *: (\\d{4}-\\d\\d-\\d\\d)[T ](\\d\\d:\\d\\d:\\d\\d)(?:\\.\\d+)?(Z|[+-]\\d\\d:?\\d\\d)?`;
    const [, day = '', time, zone = ''] = new RegExp(pattern, 'im').exec(log) ?? [];
    const takenAt = `${day}T${time}${zone.replace(/(\d\d):?(\d\d)/, '$1:$2')}`;
    if (Number.parseInt(day, 10) >= EARLIEST_YEAR && !Number.isNaN(Date.parse(takenAt))) return takenAt;
  }
  return undefined;
}

export function parseProbe(log: string): VideoFacts {
  const [largest] = [...log.matchAll(/^ {2,4}Stream #0:(\d+)\S*: Video: (.*?), (\d+)x(\d+)(.*)/gm)]
    .map(([, index, format = '', width, height, rest = '']) => ({
      index: Number(index),
      format,
      sides: [Number(width), Number(height)],
      rank: rest.includes('(attached pic)') ? 0 : Number(width) * Number(height),
    }))
    .sort((a, b) => b.rank - a.rank);
  // For example `yuv420p10le(tv, bt2020nc/bt2020/arib-std-b67, progressive)`. Three equal names are printed once.
  const details = /, \w+\(([^)]*)\)$/.exec(largest?.format ?? '')?.[1]?.split(', ') ?? [];
  const colours = details.find((detail) => detail.includes('/') || MATRIX.test(detail));
  const [matrix = '', primaries = '', transfer = ''] = colours?.split('/') ?? [];
  const sides = largest?.sides ?? [0];
  const isHd = Math.max(...sides) >= 1280 || Math.min(...sides) > 576;
  const likelyMatrix = primaries === 'bt2020' ? 'bt2020' : isHd ? 'bt709' : undefined;
  return {
    stream: largest?.index,
    assumedMatrix: MATRIX.test(matrix) ? undefined : likelyMatrix,
    space: fromCodePoints(PRIMARIES[primaries] ?? 0, TRANSFERS[transfer] ?? 0),
    duration: parseDuration(log),
    takenAt: parseTakenAt(log),
  };
}
