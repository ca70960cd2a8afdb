import { makeZip, predictLength } from 'client-zip';
import type { ByteSource } from '../_core/storage/index.ts';

export interface ZipEntry {
  name: string;
  size: number;
  lastModified: Date;
  read(): ByteSource;
}

export interface Zip {
  size: number;
  chunks: AsyncIterable<Uint8Array>;
}

/** Builds a ZIP of a known size. Each file is read only while its part of the ZIP is sent. */
export function streamZip(entries: ZipEntry[]): Zip {
  let current: AsyncGenerator<Uint8Array> | undefined;
  async function* open(entry: ZipEntry): AsyncGenerator<Uint8Array> {
    yield* entry.read();
  }
  function* inputs(): Generator<Omit<ZipEntry, 'read'> & { input: AsyncGenerator<Uint8Array> }> {
    for (const entry of entries) {
      current = open(entry);
      yield { name: entry.name, size: entry.size, lastModified: entry.lastModified, input: current };
    }
  }
  async function* chunks(): AsyncGenerator<Uint8Array> {
    try {
      yield* makeZip(inputs());
    } finally {
      // The ZIP library does not close the file that it was reading when the client left.
      await current?.return(undefined);
    }
  }
  return { size: Number(predictLength(entries.map(({ name, size }) => ({ name, size })))), chunks: chunks() };
}
