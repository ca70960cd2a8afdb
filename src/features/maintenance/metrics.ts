import { heapSize } from 'bun:jsc';
import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { BufferedResponse, RequestSummary } from '../_core/http/index.ts';
import type { Core } from '../_core/index.ts';
import {
  countDamaged,
  countLocations,
  countUnplaced,
  lastFinishedCheck,
  oldestUnplaced,
} from './repository.ts';

const METHODS = new Set(['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS']);

/**
 * Maps a path to one of a few fixed labels. Using the path itself would let callers create any number of
 * time series.
 */
function routeLabel(path: string): string {
  if (path === 'files' || path === 's3') return path;
  if (path.startsWith('/api/uploads')) return 'uploads';
  return path.startsWith('/api/') ? 'api' : 'pages';
}

/** Counters, memory and the image queue are this process's. The other gauges come from the database, and so are the same on every node. */
export class Metrics {
  private readonly registry = new Registry();
  private readonly requests = new Counter(
    this.named('http_requests_total', 'Requests answered', ['route', 'method', 'status']),
  );
  private readonly durations = new Histogram({
    ...this.named('http_request_duration_seconds', 'From the first byte in to the last byte out', ['route']),
    buckets: [0.005, 0.025, 0.1, 0.5, 2.5, 10, 60],
  });
  private readonly received = new Counter(
    this.named('received_bytes_total', 'Bytes of request bodies', ['route']),
  );
  private readonly sent = new Counter(this.named('sent_bytes_total', 'Bytes of response bodies', ['route']));
  private readonly queueDepth = new Gauge(
    this.named('job_queue_depth', 'Jobs that are queued, running or waiting for a retry', ['job']),
  );
  private readonly failedJobs = new Gauge(this.named('failed_jobs', 'Jobs that are out of retries', ['job']));

  /** Counts of the responses from the file cache, by method and status. Adding them to the registry in bulk is cheaper. */
  private readonly cached = { GET: new Map<number, number>(), HEAD: new Map<number, number>() };
  private cachedBytes = 0;

  constructor(private readonly core: Pick<Core, 'database' | 'images' | 'jobs' | 'ledger' | 'scanner'>) {
    const db = core.database.queries;
    this.gauge(
      'image_queue_depth',
      'Images being decoded or waiting for it, in this process',
      async () => core.images.queueDepth,
    );
    this.gauge(
      'process_resident_memory_bytes',
      'The memory of this process, without its image decoders',
      async () => process.memoryUsage.rss(),
    );
    this.gauge(
      'process_heap_bytes',
      'The part of it that JavaScript objects and their buffers take',
      async () => heapSize(),
    );
    this.gauge('pending_writes', 'Writes that are under way, or were cut off and await the sweep', () =>
      countLocations(db, 'pending'),
    );
    this.gauge('missing_blobs', 'Blobs whose bytes were found to be gone', () => countDamaged(db, 'missing'));
    this.gauge('corrupt_blobs', 'Blobs whose bytes were found to have the wrong hash', () =>
      countDamaged(db, 'corrupt'),
    );
    this.gauge(
      'stray_objects',
      'Objects unknown to the database, at the last check',
      async () => (await lastFinishedCheck(db))?.strays ?? 0,
    );
    this.gauge(
      'last_check_timestamp_seconds',
      'When the last check or scrub ended',
      async () => Number((await lastFinishedCheck(db))?.finishedAt ?? 0) / 1000,
    );
    this.gauge('store_up', 'Whether every store answers and belongs to this database', () =>
      Promise.all(core.ledger.stores.all.map(({ marker }) => marker.verify())).then(
        () => 1,
        () => 0,
      ),
    );
    this.gauge(
      'scanner_lax',
      'Whether this process last found that clamd passes files past its limits',
      async () => Number(core.scanner.isLax),
    );
    this.gauge('replica_backlog', 'Blobs that wait for a copy in another store', () => countUnplaced(db));
    this.gauge('replica_lag_seconds', 'How long the oldest of them has waited', async () => {
      const since = await oldestUnplaced(db);
      return since ? (Date.now() - since.getTime()) / 1000 : 0;
    });
  }

  observe({ method, path, status, seconds, received, sent }: RequestSummary): void {
    const route = routeLabel(path);
    this.requests.inc({ route, method: METHODS.has(method) ? method : 'other', status });
    this.durations.observe({ route }, seconds);
    this.received.inc({ route }, received);
    this.sent.inc({ route }, sent);
  }

  observeCached(method: string, { status, body }: BufferedResponse): void {
    const counts = method === 'HEAD' ? this.cached.HEAD : this.cached.GET;
    counts.set(status, (counts.get(status) ?? 0) + 1);
    this.cachedBytes += body?.length ?? 0;
  }

  async render(): Promise<{ text: string; contentType: string }> {
    for (const [method, counts] of Object.entries(this.cached)) {
      for (const [status, count] of counts) this.requests.inc({ route: 'files', method, status }, count);
      counts.clear();
    }
    if (this.cachedBytes > 0) this.sent.inc({ route: 'files' }, this.cachedBytes);
    this.cachedBytes = 0;
    for (const { name: job, waiting, failed } of await this.core.jobs.counts()) {
      this.queueDepth.set({ job }, waiting);
      this.failedJobs.set({ job }, failed);
    }
    return { text: await this.registry.metrics(), contentType: this.registry.contentType };
  }

  private named(
    name: string,
    help: string,
    labelNames: string[] = [],
  ): { name: string; help: string; labelNames: string[]; registers: Registry[] } {
    return { name: `stowage_${name}`, help, labelNames, registers: [this.registry] };
  }

  private gauge(name: string, help: string, read: () => Promise<number>): void {
    const gauge: Gauge = new Gauge({
      ...this.named(name, help),
      collect: async () => gauge.set(await read()),
    });
  }
}
