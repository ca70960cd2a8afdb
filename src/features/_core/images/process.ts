import { join } from 'node:path';
import type { Subprocess } from 'bun';
import { MiB } from '../../../shared/lib/bytes.ts';
import type { Operations, WorkerReply } from './types.ts';

/** A failure that the file caused: the decoder refused it, crashed on it or took too long. */
export class DecodeError extends Error {
  constructor(
    readonly outcome: 'refused' | 'crashed' | 'timed_out',
    message: string,
  ) {
    super(message);
  }
}

/** WebAssembly never gives memory back and a heap can fragment, so a process that stays above this size is replaced. */
const RETIRE_ABOVE = 250 * MiB;
/**
 * By default, glibc returns each large buffer to the system, and the next photo faults its pages in again.
 * That took a sixth of a photo's CPU time. With these settings it reuses one heap, of huge pages where possible.
 */
const ALLOCATOR_SETTINGS = {
  MALLOC_ARENA_MAX: '1',
  GLIBC_TUNABLES: `glibc.malloc.hugetlb=1:glibc.malloc.mmap_threshold=${32 * MiB}:glibc.malloc.trim_threshold=${64 * MiB}`,
};
const WORKER = join(import.meta.dir, 'worker/main.ts');

/** One decoder process, started on demand. A crash or a hang affects only this process. */
export class DecoderProcess {
  private child: Subprocess | undefined;
  private call: PromiseWithResolvers<unknown> | undefined;

  /** Whether the next process that starts may use the system's HEVC decoder. */
  usesSystemDecoder = true;

  /** `countThreads` says how many threads libvips may use for a call that starts now. */
  constructor(
    private readonly timeLimitMs: number,
    private readonly countThreads: () => number,
  ) {}

  /** Starts the process ahead of its first call. */
  prestart(): void {
    this.child ??= this.start();
  }

  /** The caller must wait for one call to finish before making the next. */
  async run<Name extends keyof Operations>(
    name: Name,
    ...args: Parameters<Operations[Name]>
  ): Promise<Awaited<ReturnType<Operations[Name]>>> {
    const call = Promise.withResolvers<unknown>();
    this.call = call;
    const timer = setTimeout(() => {
      call.reject(new DecodeError('timed_out', `decoding took more than ${this.timeLimitMs / 1000} seconds`));
      this.stop();
    }, this.timeLimitMs);
    try {
      this.child ??= this.start();
      this.child.send({ name, args, threads: this.countThreads() });
      return (await call.promise) as Awaited<ReturnType<Operations[Name]>>;
    } finally {
      clearTimeout(timer);
      this.call = undefined;
    }
  }

  stop(): void {
    this.child?.kill('SIGKILL');
    this.child = undefined;
  }

  private start(): Subprocess {
    const child = Bun.spawn([process.execPath, '--no-env-file', '--no-orphans', WORKER], {
      // A decoder reads untrusted files, so it gets none of the service's secrets.
      env: {
        PATH: process.env.PATH,
        HOME: process.env.HOME,
        ...ALLOCATOR_SETTINGS,
        VIPS_WARNING: '0',
        HEIC_SYSTEM_DECODER: String(this.usesSystemDecoder),
      },
      stdio: ['ignore', 'ignore', 'ignore'],
      serialization: 'advanced',
      ipc: (reply: WorkerReply) => {
        if (this.child !== child) return;
        if (reply.residentBytes > RETIRE_ABOVE) this.stop();
        if (reply.ok) this.call?.resolve(reply.value);
        else this.call?.reject(new DecodeError('refused', reply.message));
      },
      onExit: (_, code, signal) => {
        if (this.child !== child) return;
        this.child = undefined;
        this.call?.reject(
          new DecodeError('crashed', `the decoder stopped with ${signal ?? `exit code ${code}`}`),
        );
      },
    });
    return child;
  }
}
