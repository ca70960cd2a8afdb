import { statfs } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import type { Copier } from './assembler.ts';
import { LocalStorage } from './local.ts';
import { LocalAssembler, linkCopier } from './local-assembler.ts';
import {
  type ByteRange,
  type ByteSource,
  objectMissing,
  type Storage,
  type StoredObject,
  type WriteHints,
} from './types.ts';

const MEASURED_FOR_MS = 1000;

async function freeSpace(root: string): Promise<number> {
  const { bavail, bsize } = await statfs(root);
  return bavail * bsize;
}

/** A store that spans several disks. Each object is stored whole on one disk. */
export class Disks implements Storage {
  readonly volumes: LocalStorage[];
  readonly assembler: LocalAssembler = new LocalAssembler(this);
  readonly copier: Copier = linkCopier(async (key, source) => {
    const found = await this.find(source);
    if (!found) throw objectMissing(source);
    await found.volume.link(key, source);
  });
  private measured: { at: number; free: Promise<number[]> } | undefined;

  constructor(
    private readonly roots: string[],
    private readonly measure: (root: string) => Promise<number> = freeSpace,
    marker?: string,
  ) {
    this.volumes = roots.map((root) => new LocalStorage(root, marker));
  }

  async put(key: string, body: ByteSource, hints?: WriteHints): Promise<void> {
    await (await this.pick()).put(key, body, hints);
  }

  async get(key: string, range?: ByteRange): Promise<Readable> {
    const found = await this.find(key);
    if (!found) throw objectMissing(key);
    return found.volume.get(key, range);
  }

  async *lend(key: string, range?: ByteRange): AsyncGenerator<Uint8Array> {
    const found = await this.find(key);
    if (!found) throw objectMissing(key);
    yield* found.volume.lend(key, range);
  }

  async stat(key: string): Promise<StoredObject | null> {
    return (await this.find(key))?.object ?? null;
  }

  async locate(key: string): Promise<string | undefined> {
    return (await this.find(key))?.volume.resolvePath(key);
  }

  async delete(key: string): Promise<void> {
    await Promise.all(this.volumes.map((volume) => volume.delete(key)));
  }

  async *list(prefix: string, after?: string): AsyncGenerator<StoredObject> {
    const lists = this.volumes.map((volume) => volume.list(prefix, after)[Symbol.asyncIterator]());
    const heads: (StoredObject | undefined)[] = [];
    for (const list of lists) heads.push((await list.next()).value);
    for (;;) {
      const [first] = heads.filter((head) => head !== undefined).sort((a, b) => (a.key < b.key ? -1 : 1));
      if (!first) return;
      yield first;
      for (const [at, list] of lists.entries())
        if (heads[at]?.key === first.key) heads[at] = (await list.next()).value;
    }
  }

  /**
   * Finds the object even if another disk fails. If no disk has it and one failed, this throws, since it
   * may be on that disk.
   */
  private async find(key: string): Promise<{ volume: LocalStorage; object: StoredObject } | undefined> {
    const looks = this.volumes.map((volume) =>
      volume.stat(key).then((object) => object && { volume, object }),
    );
    const found = (await Promise.allSettled(looks)).find((look) => look.status === 'fulfilled' && look.value);
    if (found?.status === 'fulfilled' && found.value) return found.value;
    await Promise.all(looks);
    return undefined;
  }

  /**
   * Picks a random disk among those with at least half the free space of the emptiest, so that similar
   * disks share the writes.
   */
  private async pick(): Promise<LocalStorage> {
    if (!this.measured || Date.now() - this.measured.at > MEASURED_FOR_MS) {
      const free = Promise.all(this.roots.map((root) => this.measure(root).catch(() => 0)));
      this.measured = { at: Date.now(), free };
    }
    const free = await this.measured.free;
    const roomy = this.volumes.filter((_, at) => (free[at] ?? 0) * 2 >= Math.max(...free));
    return roomy[Math.floor(Math.random() * roomy.length)] as LocalStorage;
  }
}
