import type { Environment } from '../_core/config/index.ts';
import { createLogger } from '../_core/logger.ts';
import { type ClockReading, compareClock } from './clock.ts';
import { checkDatabase, type Installation } from './database.ts';
import { checkDecoders } from './decoders/index.ts';
import { AREAS, type Area, Checks, type Finding, skipped } from './findings.ts';
import { checkProxy } from './proxy/index.ts';
import { redact } from './redact.ts';
import { checkScanner } from './scanner.ts';
import { checkSettings, type SettingsRule } from './settings/index.ts';
import { checkStores } from './stores/index.ts';

const DEFAULT_TIME_LIMIT_SECONDS = 30;

export interface DiagnosisOptions {
  /** The areas to report on. The default is all of them. */
  areas?: readonly Area[];
  /** For each check. */
  timeLimitSeconds?: number;
  rules?: SettingsRule[];
}

/** The clock is compared with the times that these areas learn. */
const CLOCK_SOURCES: Area[] = ['database', 'stores', 'proxy'];

/** Checks an installation without changing it, whether or not its service is running. */
export async function diagnose(env: Environment, options: DiagnosisOptions = {}): Promise<Finding[]> {
  const { areas = AREAS, timeLimitSeconds = DEFAULT_TIME_LIMIT_SECONDS, rules = [] } = options;
  const findings: Finding[] = [];
  const clocks: ClockReading[] = [];
  const log = createLogger('silent', 'stderr');
  const checksFor = (area: Area): Checks => new Checks(findings, timeLimitSeconds * 1000, area);
  const { config, blockedAreas } = checkSettings(checksFor('settings'), env, rules);

  const needed = new Set([...areas, ...(areas.includes('clock') ? CLOCK_SOURCES : [])]);
  if (needed.has('stores') || needed.has('proxy')) needed.add('database');
  async function visit<T>(area: Area, work: (checks: Checks) => Promise<T>): Promise<T | undefined> {
    if (!needed.has(area)) return undefined;
    if (!blockedAreas.has(area)) return work(checksFor(area));
    checksFor(area).add('settings', skipped('A setting that these checks need is invalid.'));
    return undefined;
  }

  const installation: Installation = (await visit('database', (checks) =>
    checkDatabase(checks, config, log, clocks),
  )) ?? { state: 'unknown' };
  // The proxy's checks measure delays, so they run before the work that keeps the processor busy.
  await visit('proxy', (checks) => checkProxy(checks, config, installation, clocks));
  await Promise.all([
    visit('stores', (checks) => checkStores(checks, config, installation, log, clocks)),
    visit('scanner', (checks) => checkScanner(checks, config.scanner)),
    visit('decoders', (checks) => checkDecoders(checks, config.images)),
  ]);
  if ('database' in installation)
    await checksFor('database').attempt('connection', 'Look for a stuck query on the database server.', () =>
      installation.database.close(),
    );
  for (const reading of clocks) checksFor('clock').add('difference', compareClock(reading));
  if (clocks.length === 0) checksFor('clock').add('difference', skipped('No other server told its time.'));

  // A failure in an area that was not asked for is shown too, if it kept another from being checked.
  const isCause = ({ area, status }: Finding): boolean =>
    status === 'failure' &&
    (area === 'database' || (area === 'settings' && [...needed].some((other) => blockedAreas.has(other))));
  const shown = findings.filter((finding) => areas.includes(finding.area) || isCause(finding));
  const rank = ({ area }: Finding): number => AREAS.indexOf(area);
  shown.sort((a, b) => rank(a) - rank(b) || (a.subject ?? '').localeCompare(b.subject ?? ''));
  return redact(shown, env, config);
}
