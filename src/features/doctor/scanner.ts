import type { Config } from '../_core/config/index.ts';
import { hasCode } from '../_core/errors.ts';
import { scanWithClamd } from '../_core/scanner/clamd.ts';
import { LimitProbe } from '../_core/scanner/probe.ts';
import { type Checks, describeError, failure, ok, skipped, warning } from './findings.ts';

const START_CLAMD =
  "Start clamd, and check that CLAMD_ADDRESS matches TCPSocket or LocalSocket in clamd.conf and that the service's user may connect. Until then, new files cannot be downloaded.";

export async function checkScanner(checks: Checks, scanner: Config['scanner']): Promise<void> {
  if (!scanner)
    return checks.add('connection', skipped('CLAMD_ADDRESS is not set, so files are not scanned.'));
  const { address } = scanner;
  const place = 'path' in address ? address.path : `${address.host}:${address.port}`;
  const isUp = await checks.run('connection', START_CLAMD, async () => {
    try {
      const { finding } = await scanWithClamd(address, () => [Buffer.from('A harmless line of text.')]);
      return finding === null
        ? ok(`clamd at ${place} scanned a file.`)
        : failure(
            `clamd refused a harmless line of text: ${finding}.`,
            "Check clamd's signatures, and the limits in clamd.conf.",
          );
    } catch (error) {
      if (!hasCode(error, 'scanner_unavailable')) throw error;
      return failure(
        `clamd at ${place} did not scan a file: ${describeError((error as Error).cause)}`,
        START_CLAMD,
      );
    }
  });
  if (!isUp) return;
  await checks.run('limits', 'Run "stowage scanner check", which waits longer for clamd.', async () => {
    const problem = await new LimitProbe(address).run();
    return problem
      ? warning('clamd can let a file through that it has not scanned in full.', problem)
      : ok('clamd reports the files that it cannot scan in full.');
  });
}
