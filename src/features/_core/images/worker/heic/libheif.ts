// The WebAssembly build of libheif, which also exports the functions of libde265.
import { readFileSync } from 'node:fs';
import type { MainModule } from 'libheif-js/libheif-wasm/libheif.js';
import type { Size } from '../../recipes.ts';

interface HeifImage {
  is_primary(): boolean;
  get_width(): number;
  get_height(): number;
  display(target: { data: Buffer }, done: (result: unknown) => void): void;
  free(): void;
}

export type Libheif = MainModule & {
  HEAPU8: Uint8Array;
  HEAP32: Int32Array;
  HeifDecoder: new () => {
    decoder: Parameters<MainModule['heif_context_free']>[0] | null;
    decode(file: Uint8Array): HeifImage[];
  };
};

let compiled: WebAssembly.Module | undefined;
let instance: Libheif | undefined;

/** Threads share the module, so that its code is compiled and optimised only once. */
export function compileLibheif(): WebAssembly.Module {
  compiled ??= new WebAssembly.Module(readFileSync(require.resolve('libheif-js/libheif-wasm/libheif.wasm')));
  return compiled;
}

export function loadLibheif(module = compileLibheif()): Libheif {
  instance ??= require('libheif-js/libheif-wasm/libheif.js')({
    instantiateWasm: (imports: WebAssembly.Imports, receive: (made: WebAssembly.Instance) => unknown) =>
      receive(new WebAssembly.Instance(module, imports)),
  }) as Libheif;
  return instance;
}

/** Makes the next `loadLibheif` start afresh. After a trap, the state of an instance cannot be trusted. */
export function discardLibheif(): void {
  instance = undefined;
}

/** Decodes any HEIC to upright RGBA, on one thread. */
export async function decodeWithLibheif(path: string): Promise<Size & { data: Buffer }> {
  const libheif = loadLibheif();
  const reader = new libheif.HeifDecoder();
  const images = reader.decode(await Bun.file(path).bytes());
  try {
    const primary = images.find((image) => image.is_primary()) ?? images[0];
    if (!primary) throw new Error('it holds no picture');
    const [width, height] = [primary.get_width(), primary.get_height()];
    const data = Buffer.alloc(width * height * 4);
    if (!(await new Promise((done) => primary.display({ data }, done))))
      throw new Error('its picture cannot be decoded');
    return { data, width, height };
  } finally {
    for (const image of images) image.free();
    if (reader.decoder) libheif.heif_context_free(reader.decoder);
  }
}
