// clamd does not reveal its settings, and by default it reports a file as clean when it gives up scanning it.
// The probe therefore sends two harmless archives that exceed any limit. A strict clamd reports both.
import { constants, crc32, deflateRawSync } from 'node:zlib';
import { MiB } from '../../../shared/lib/bytes.ts';
import type { ClamdAddress } from '../config/index.ts';
import { scanWithClamd } from './clamd.ts';

/** ClamAV 1.4 allows a MaxRecursion of up to 100. */
const DEPTH = 120;
/** ClamAV allows a MaxFileSize of up to 2 GiB. */
const MEMBER_MIB = 2049;
const DAY_MS = 86_400_000;
const DEFLATE = 8;
const NAME = Buffer.from('probe');

const NO_ALERTS =
  'clamd calls a file clean when it exceeds a limit, such as a deeply nested archive. In clamd.conf, set "AlertExceedsMax yes", and make MaxFileSize at least as large as MaxScanSize.';
const SKIPS_MEMBERS =
  'clamd calls an archive clean without reading all of a large file inside it. In clamd.conf, make MaxFileSize at least as large as MaxScanSize.';

/** Little-endian numbers, each as its length in bytes and its value. */
function pack(...fields: [length: 2 | 4, value: number][]): Buffer {
  return Buffer.concat(
    fields.map(([length, value]) => {
      const bytes = Buffer.alloc(length);
      bytes.writeUIntLE(value, 0, length);
      return bytes;
    }),
  );
}

/** A ZIP with one member that is compressed already. The ZIP library that downloads use cannot compress. */
export function zipDeflated(deflated: Buffer, size: number, checksum: number): Buffer {
  // Version, flags, method, time, checksum, both sizes, and the lengths of the name and the extra field.
  const member = pack(
    [2, 20],
    [2, 0],
    [2, DEFLATE],
    [4, 0],
    [4, checksum],
    [4, deflated.length],
    [4, size],
    [2, NAME.length],
    [2, 0],
  );
  const local = Buffer.concat([Buffer.from('PK\x03\x04'), member, NAME, deflated]);
  const central = Buffer.concat([Buffer.from('PK\x01\x02'), pack([2, 20]), member, Buffer.alloc(14), NAME]);
  const end = pack([4, 0], [2, 1], [2, 1], [4, central.length], [4, local.length], [2, 0]);
  return Buffer.concat([local, central, Buffer.from('PK\x05\x06'), end]);
}

function zip(content: Buffer): Buffer {
  return zipDeflated(deflateRawSync(content), content.length, crc32(content));
}

function deepArchive(): Buffer {
  let archive: Buffer = Buffer.from('Stowage checks that clamd reports its limits.');
  for (let level = 0; level < DEPTH; level++) archive = zip(archive);
  return archive;
}

/** One compressed block, repeated, and zipped again to a few kilobytes. clamd stops before it could verify a checksum. */
function largeArchive(): Buffer {
  const block = deflateRawSync(Buffer.alloc(MiB, 1), { finishFlush: constants.Z_FULL_FLUSH });
  const deflated = Buffer.concat([...Array<Buffer>(MEMBER_MIB).fill(block), deflateRawSync('')]);
  return zip(zipDeflated(deflated, MEMBER_MIB * MiB, 0));
}

/** Asks clamd whether it reports the files that it could not scan in full. */
export class LimitProbe {
  private underWay: Promise<string | null> | undefined;
  /** The large archive makes clamd unpack MaxFileSize bytes, so a good result is trusted for a day. */
  private largePassedUntil = 0;

  constructor(private readonly address: ClamdAddress) {}

  /** What is wrong and how to correct it, or null. Throws `scanner_unavailable` if clamd is down. */
  run(): Promise<string | null> {
    this.underWay ??= this.findProblem().finally(() => {
      this.underWay = undefined;
    });
    return this.underWay;
  }

  private async findProblem(): Promise<string | null> {
    if (await this.callsClean(deepArchive())) return NO_ALERTS;
    if (Date.now() < this.largePassedUntil) return null;
    if (await this.callsClean(largeArchive())) return SKIPS_MEMBERS;
    this.largePassedUntil = Date.now() + DAY_MS;
    return null;
  }

  private async callsClean(archive: Buffer): Promise<boolean> {
    return (await scanWithClamd(this.address, () => [archive])).verdict === 'clean';
  }
}
