// After a failover, the old server may vanish without closing its connections, and a query on one of
// them waits for minutes. A plain time limit would also end migrations and lock waits. So while a
// query is silent, the watchdog asks the server on a new connection whether it is still running it.
// Each query starts with a comment that names its connection, since PgBouncer hides process ids.
import pg from 'pg';
import { errorCode } from '../errors.ts';
import { newId } from '../ids.ts';
import type { Logger } from '../logger.ts';

interface Watched {
  /** The comment at the start of each of its queries. */
  tag: string;
  isWaiting: boolean;
  /**
   * The number of checks since data last arrived. Counting checks rather than time avoids false alarms
   * after this process has stalled.
   */
  silentChecks: number;
  /** Neither running a query nor inside a transaction. */
  isIdle(): boolean;
  drop(): void;
}

const CHECKS_PER_TIMEOUT = 5;
const GOODBYE_MS = 1000;
const TOO_MANY_CONNECTIONS = '53300';

/** A backend that waits for its client is not working. With `track_activities` off, nobody can tell. */
const FIND_RUNNING = `select tag from unnest($1::text[]) as tag where current_setting('track_activities') = 'off' or exists (
  select from pg_stat_activity
  where starts_with(query, tag) and state = 'active' and wait_event_type is distinct from 'Client')`;

/** If the server outlived the connection, it still holds that transaction's locks. */
const END_ABANDONED = `select pg_terminate_backend(pid) from pg_stat_activity, unnest($1::text[]) as tag
  where starts_with(query, tag) and state <> 'idle' and usename = current_user`;

export class Watchdog {
  /** Pass this as a pool's `Client` option. */
  readonly Client: typeof pg.Client;
  private readonly watched = new Set<Watched>();
  private readonly abandoned = new Set<string>();
  private timer: Timer | undefined;

  /** `direct` leads to PostgreSQL itself, where no pooler can make the question wait. */
  constructor(
    private readonly direct: pg.ClientConfig,
    private readonly timeoutMs: number,
    private readonly log: Logger,
  ) {
    const watch = (client: pg.Client): void => this.watch(client);
    this.Client = class extends pg.Client {
      constructor(config?: string | pg.ClientConfig) {
        super(config);
        this.once('connect' as 'end', () => watch(this));
      }
    };
  }

  private watch(client: pg.Client): void {
    const { stream } = client.connection;
    const state: Watched = {
      tag: `/* stowage ${newId()} */ `,
      isWaiting: false,
      silentChecks: 0,
      isIdle: () => !state.isWaiting && client.getTransactionStatus() === 'I',
      drop: () => stream.destroy(new Error('Connection terminated: the database gave no sign of life')),
    };
    const query = client.query.bind(client) as (...args: unknown[]) => unknown;
    client.query = ((given: string | pg.QueryConfig, ...rest: unknown[]) => {
      if (!state.isWaiting) Object.assign(state, { isWaiting: true, silentChecks: 0 });
      return query(
        typeof given === 'string' ? state.tag + given : { ...given, text: state.tag + given.text },
        ...rest,
      );
    }) as typeof client.query;
    stream.on('data', () => {
      state.silentChecks = 0;
    });
    // A server that has vanished never confirms the close, so the socket would stay open.
    stream.once('finish', () => setTimeout(() => stream.destroy(), GOODBYE_MS).unref());
    client.on('drain', () => {
      state.isWaiting = false;
    });
    client.once('end', () => this.watched.delete(state));
    // An `error` event ends the process unless something listens.
    client.on('error', (err) => this.log.debug({ err }, 'database connection error'));
    this.watched.add(state);
    this.timer ??= setInterval(() => this.check(), this.timeoutMs / CHECKS_PER_TIMEOUT).unref();
  }

  private check(): void {
    if (this.watched.size === 0) {
      clearInterval(this.timer);
      this.timer = undefined;
    }
    const waiting = [...this.watched].filter(({ isWaiting }) => isWaiting);
    for (const state of waiting) state.silentChecks++;
    const dead = waiting.filter(({ silentChecks }) => silentChecks > CHECKS_PER_TIMEOUT);
    if (dead.length > 0) this.dropAll(dead);
    const suspects = waiting.filter((state) => state.silentChecks > 1 && !dead.includes(state));
    if (suspects.length > 0 || this.abandoned.size > 0) void this.askServer(suspects);
  }

  /** Idle connections probably lead to the same place, and each would cost another request the whole time limit. */
  private dropAll(dead: Watched[]): void {
    this.log.warn(
      { connections: dead.length },
      'the database gave no sign of life, so its connections are replaced',
    );
    for (const state of dead) this.abandoned.add(state.tag);
    for (const state of this.watched) if (state.isIdle() || dead.includes(state)) state.drop();
  }

  private async askServer(suspects: Watched[]): Promise<void> {
    const limits = { connectionTimeoutMillis: this.timeoutMs, query_timeout: this.timeoutMs };
    const client = new pg.Client({ ...this.direct, ...limits }).on('error', () => {});
    try {
      await client.connect();
      const { rows } = await client.query<{ tag: string }>(FIND_RUNNING, [suspects.map(({ tag }) => tag)]);
      for (const state of suspects) if (rows.some(({ tag }) => tag === state.tag)) state.silentChecks = 0;
      const abandoned = [...this.abandoned];
      this.abandoned.clear();
      if (abandoned.length > 0) await client.query(END_ABANDONED, [abandoned]);
    } catch (err) {
      this.log.debug({ err }, 'the database could not be asked about its queries');
      // A server that has no free connection is alive, and may still be running the queries.
      if (errorCode(err) === TOO_MANY_CONNECTIONS) for (const state of suspects) state.silentChecks = 0;
    } finally {
      void client.end();
      setTimeout(() => client.connection.stream.destroy(), GOODBYE_MS).unref();
    }
  }
}
