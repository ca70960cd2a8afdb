// Finds the system's copy of libde265, the library that libheif decodes HEIC with.
import { dlopen } from 'bun:ffi';

const LIBRARY_NAMES =
  process.platform === 'darwin'
    ? ['/opt/homebrew/lib/libde265.0.dylib', '/usr/local/lib/libde265.0.dylib']
    : ['libde265.so.0'];

/** Each function takes a decoder or a picture first. */
const SYMBOLS = {
  de265_get_version: { returns: 'cstring' },
  de265_new_decoder: { returns: 'ptr' },
  de265_start_worker_threads: { args: ['ptr', 'i32'], returns: 'i32' },
  de265_push_NAL: { args: ['ptr', 'ptr', 'i32', 'i64', 'ptr'], returns: 'i32' },
  de265_flush_data: { args: ['ptr'], returns: 'i32' },
  de265_decode: { args: ['ptr', 'ptr'], returns: 'i32' },
  de265_get_next_picture: { args: ['ptr'], returns: 'ptr' },
  de265_free_decoder: { args: ['ptr'], returns: 'i32' },
  de265_get_image_width: { args: ['ptr', 'i32'], returns: 'i32' },
  de265_get_image_height: { args: ['ptr', 'i32'], returns: 'i32' },
  de265_get_image_plane: { args: ['ptr', 'i32', 'ptr'], returns: 'ptr' },
  de265_get_image_matrix_coefficients: { args: ['ptr'], returns: 'i32' },
  de265_get_image_full_range_flag: { args: ['ptr'], returns: 'i32' },
} as const;

export type SystemDecoder = ReturnType<typeof dlopen<typeof SYMBOLS>>;

export function openSystemDecoder(): SystemDecoder | undefined {
  for (const name of LIBRARY_NAMES) {
    try {
      return dlopen(name, SYMBOLS);
    } catch {
      // The library is not installed under this name, or is too old to have all the functions.
    }
  }
  return undefined;
}

export interface HeicDecoderStatus {
  decoder: 'system' | 'webassembly';
  /** A sentence for the operator. */
  message: string;
}

/** Says which decoder HEIC photos will get. `usesSystemDecoder` is the setting HEIC_SYSTEM_DECODER. */
export function describeHeicDecoder({
  usesSystemDecoder,
}: {
  usesSystemDecoder: boolean;
}): HeicDecoderStatus {
  const library = usesSystemDecoder ? openSystemDecoder() : undefined;
  if (!library) {
    const reason = usesSystemDecoder
      ? "Install libde265 (Debian's libde265-0) to decode it faster."
      : 'HEIC_SYSTEM_DECODER is off.';
    return { decoder: 'webassembly', message: `HEIC is decoded in WebAssembly. ${reason}` };
  }
  const message = `HEIC is decoded by the system's libde265 ${library.symbols.de265_get_version()}.`;
  library.close();
  return { decoder: 'system', message };
}
