import { createHasher, type Hasher } from '../_core/hashing/index.ts';
import type { ByteSource } from '../_core/storage/index.ts';
import { TypeDetector } from './detection/index.ts';

/** What ingest needs to know about a file's bytes. */
export interface Inspected {
  size: number;
  sha256: string;
  detector: TypeDetector;
}

/** Measures and hashes a file, and feeds the type detector. It must see every byte once, in order. */
export class Inspection implements Disposable {
  size = 0;
  private readonly detector = new TypeDetector();
  private readonly hasher: Hasher;

  /** With a large `expectedSize` it uses the hashing thread, and must then be disposed. */
  constructor(expectedSize?: number) {
    this.hasher = createHasher(expectedSize);
  }

  async see(chunk: Uint8Array): Promise<void> {
    this.size += chunk.length;
    this.detector.see(chunk);
    await this.hasher.update(chunk);
  }

  async *watch(body: ByteSource): AsyncGenerator<Uint8Array> {
    for await (const chunk of body) {
      await this.see(chunk);
      yield chunk;
    }
  }

  async finish(): Promise<Inspected> {
    return { size: this.size, sha256: await this.hasher.digest(), detector: this.detector };
  }

  [Symbol.dispose](): void {
    this.hasher[Symbol.dispose]();
  }
}
