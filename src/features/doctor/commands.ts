import { Argument, type Command, InvalidArgumentError } from 'commander';
import { pluralise } from '../../shared/lib/text.ts';
import type { Environment } from '../_core/config/index.ts';
import { AREAS, type Area, type Finding } from './findings.ts';
import type { SettingsRule } from './settings/index.ts';

const MAX_TIME_LIMIT_SECONDS = 3600;
const LABELS: Record<Finding['status'], string> = {
  ok: 'ok',
  skipped: 'skipped',
  warning: 'WARNING',
  failure: 'FAILED',
};

function parseSeconds(text: string): number {
  const seconds = /^\d+$/.test(text) ? Number(text) : 0;
  if (seconds < 1 || seconds > MAX_TIME_LIMIT_SECONDS)
    throw new InvalidArgumentError(`Expected 1 to ${MAX_TIME_LIMIT_SECONDS}.`);
  return seconds;
}

function formatFindings(findings: Finding[]): string[] {
  return findings.flatMap((finding, index) => {
    const { area, subject, status, message } = finding;
    const previous = findings[index - 1];
    const hasSubjects = area === 'stores' || area === 'proxy';
    const isNewGroup = area !== previous?.area || (hasSubjects && subject !== previous.subject);
    return [
      ...(isNewGroup ? [hasSubjects && subject ? `${area}: ${subject}` : area] : []),
      `  ${LABELS[status].padEnd(8)} ${message}`,
      ...('fix' in finding ? [`           Fix: ${finding.fix}`] : []),
    ];
  });
}

/** Unlike the other commands, this one must work with invalid settings, so it does not open the app. */
export function doctorCommand(program: Command, env: Environment, rules: SettingsRule[]): void {
  program
    .command('doctor')
    .description(
      'check the settings, database, stores, scanner, decoders, proxy and clock, and say how to fix them',
    )
    .addArgument(new Argument('[areas...]', 'only these areas').choices(AREAS))
    .option('--json', 'print the findings as JSON')
    .option('--timeout <seconds>', 'the time limit of each check (default: 30)', parseSeconds)
    .action(async (areas: Area[], { json, timeout }: { json?: boolean; timeout?: number }) => {
      const { diagnose } = await import('./service.ts');
      const findings = await diagnose(env, {
        areas: areas.length > 0 ? areas : AREAS,
        timeLimitSeconds: timeout,
        rules,
      });
      const count = (wanted: Finding['status']): number =>
        findings.filter(({ status }) => status === wanted).length;
      const [failures, warnings] = [count('failure'), count('warning')];
      const summary = `${pluralise(failures, 'failure')} and ${pluralise(warnings, 'warning')}.`;
      console.log(
        json
          ? JSON.stringify({ failures, warnings, findings }, null, 2)
          : [...formatFindings(findings), '', summary].join('\n'),
      );
      if (failures > 0) process.exitCode = 1;
    });
}
