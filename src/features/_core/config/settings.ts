import { parseBoolean } from '../../../shared/lib/booleans.ts';
import { parseBytes } from '../../../shared/lib/bytes.ts';
import { AppError } from '../errors.ts';

export type Environment = Record<string, string | undefined>;

const PREFIX = 'STOWAGE_';
const NEEDS_OWN_HOST =
  'The service needs a host name of its own for this address, such as a subdomain. It cannot run under a path of another site.';
const UNIT_SECONDS: Record<string, number> = { s: 1, m: 60, h: 3600, d: 86_400 };

export function settingError(message: string, cause?: unknown): AppError {
  return new AppError('wrong_setting', message, { cause });
}

/** Reads typed values from the environment, and collects every mistake to report them together. */
export class Settings {
  constructor(
    private readonly env: Environment,
    private readonly mistakes: string[] = [],
  ) {}

  /**
   * Returns these settings with more values added. Mistakes in the added values are reported together with
   * the others.
   */
  with(more: Environment): Settings {
    return new Settings(Object.setPrototypeOf({ ...more }, this.env), this.mistakes);
  }

  /** Converts a value from a file to text, and replaces each `${NAME}` with that setting. */
  expand(value: unknown): string {
    return String(value ?? '').replace(/\$\{(\w+)\}/g, (_, name: string) => {
      if (this.text(name) === undefined) this.refuse(name, 'a value for STORES_FILE');
      return this.text(name) ?? '';
    });
  }

  /** Whether the setting is given as `STOWAGE_NAME`. That wins over `NAME`, even when it is empty. */
  isPrefixed(name: string): boolean {
    const value = this.env[PREFIX + name];
    // Kubernetes and Docker links set STOWAGE_PORT to "tcp://…" for any service that is named stowage.
    return value !== undefined && !(name.endsWith('PORT') && value.startsWith('tcp://'));
  }

  private variableName(name: string): string {
    return this.isPrefixed(name) ? PREFIX + name : name;
  }

  text(name: string): string | undefined {
    return this.env[this.variableName(name)]?.trim() || undefined;
  }

  refuse(name: string, expected: string, advice?: string): void {
    // A secret, or a URL with a password in it, must not reach the terminal or a log.
    const value = this.text(name);
    const hidden = /SECRET|KEY|CONNECTION|DATABASE_URL|DIRECT_URL/i.test(name) || value?.includes('@');
    const found = value === undefined ? ', but it is not set' : hidden ? '' : `, but it is "${value}"`;
    this.mistakes.push(
      `${this.variableName(name)} must be ${expected}${found}.${advice ? ` ${advice}` : ''}`,
    );
  }

  parsed<T>(name: string, expected: string, parse: (text: string) => T | undefined): T | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    const value = parse(text);
    if (value === undefined) this.refuse(name, expected);
    return value;
  }

  integer(name: string, min: number, max: number): number | undefined {
    return this.parsed(name, `a whole number from ${min} to ${max}`, (text) =>
      /^\d+$/.test(text) && Number(text) >= min && Number(text) <= max ? Number(text) : undefined,
    );
  }

  choice<const T extends string>(name: string, choices: readonly T[]): T | undefined {
    return this.parsed(name, `one of ${choices.join(', ')}`, (text) =>
      choices.find((choice) => choice === text.toLowerCase()),
    );
  }

  flag(name: string): boolean | undefined {
    return this.parsed(name, 'true or false', parseBoolean);
  }

  /** In milliseconds. */
  duration(name: string): number | undefined {
    return this.parsed(name, 'a time such as 90d, 12h, 30m or 45s', (text) => {
      const [, amount, unit = ''] = /^(\d{1,5})([smhd])$/.exec(text) ?? [];
      return Number(amount) * (UNIT_SECONDS[unit] ?? 0) * 1000 || undefined;
    });
  }

  size(name: string, max: string): number | undefined {
    return this.parsed(name, `a size from 1 byte to ${max}, such as 1048576, 500MB or 5GiB`, (text) => {
      const size = parseBytes(text);
      return size && size <= (parseBytes(max) ?? 0) ? size : undefined;
    });
  }

  /** An http(s) address, without its trailing slash. */
  url(name: string, { path }: { path: boolean }): string | undefined {
    const expected = `an http or https ${path ? 'URL' : 'origin with no path'}, such as https://example.com`;
    const text = this.text(name);
    if (text === undefined) return undefined;
    const url = URL.parse(text);
    const isHttp = url !== null && /^https?:$/.test(url.protocol);
    const hasRefusedPath = isHttp && !path && url.pathname !== '/';
    if (isHttp && !hasRefusedPath && !url.search && !url.hash && !url.username)
      return url.href.replace(/\/+$/, '');
    this.refuse(name, expected, hasRefusedPath ? NEEDS_OWN_HOST : undefined);
    return undefined;
  }

  list(name: string): string[] | undefined {
    return this.text(name)
      ?.split(/[\s,]+/)
      .filter(Boolean);
  }

  finish(): void {
    if (this.mistakes.length > 0) throw settingError(this.mistakes.join('\n'));
  }
}
