import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Config } from '../../_core/config/index.ts';
import { Images } from '../../_core/images/index.ts';
import { describeHeicDecoder } from '../../_core/images/system-decoder.ts';
import { type Checks, failure, ok, type Result, warning } from '../findings.ts';
import * as samples from './samples.ts';

interface Format {
  name: string;
  mimeType: string;
  base64: string;
  fix: string;
}

const REINSTALL =
  'Install Stowage again on this machine, with its optional dependencies. A node_modules folder from another system does not work.';
const INSTALL_FFMPEG =
  'Install ffmpeg on the service\'s PATH, as with "apt-get install ffmpeg", and restart the service.';

const FORMATS: Format[] = [
  { name: 'JPEG', mimeType: 'image/jpeg', base64: samples.JPEG, fix: REINSTALL },
  { name: 'AVIF', mimeType: 'image/avif', base64: samples.AVIF, fix: REINSTALL },
  { name: 'HEIC', mimeType: 'image/heic', base64: samples.HEIC, fix: REINSTALL },
  { name: 'BMP', mimeType: 'image/bmp', base64: samples.BMP, fix: REINSTALL },
  { name: 'PDF', mimeType: 'application/pdf', base64: samples.PDF, fix: REINSTALL },
  { name: 'MP4', mimeType: 'video/mp4', base64: samples.MP4, fix: INSTALL_FFMPEG },
];

async function writeSample(base64: string): Promise<{ path: string } & AsyncDisposable> {
  const folder = await mkdtemp(join(tmpdir(), 'stowage-doctor-'));
  const path = join(folder, 'sample');
  await writeFile(path, Buffer.from(base64, 'base64'));
  return { path, [Symbol.asyncDispose]: () => rm(folder, { recursive: true, force: true }) };
}

async function decode(images: Images, { name, mimeType, base64, fix }: Format): Promise<Result> {
  if (images.renditionFor(mimeType) === 'none')
    return warning('ffmpeg is not installed, so videos get no preview.', fix);
  const { analysis, renditions } = await images.normalise(() => writeSample(base64), mimeType);
  if (renditions.length > 0) return ok(`A sample ${name} file was decoded.`);
  const reasons = analysis.warnings.map(({ message }) => message).join(' ');
  return failure(`A sample ${name} file could not be decoded. ${reasons}`, fix);
}

/** Converts a sample of each format in a decoder process, as an upload would. */
export async function checkDecoders(checks: Checks, { usesSystemDecoder }: Config['images']): Promise<void> {
  const images = new Images({ workers: 1, queueLength: FORMATS.length, usesSystemDecoder });
  const { decoder, message } = describeHeicDecoder({ usesSystemDecoder });
  checks
    .about('HEIC')
    .add(
      'library',
      decoder === 'system' || !usesSystemDecoder
        ? ok(message)
        : warning(
            "HEIC is decoded in WebAssembly, which is slower than the system's libde265.",
            'Install libde265, as with "apt-get install libde265-0", and restart the service.',
          ),
    );
  try {
    for (const format of FORMATS)
      await checks.about(format.name).run('decode', format.fix, () => decode(images, format));
  } finally {
    images.close();
  }
}
