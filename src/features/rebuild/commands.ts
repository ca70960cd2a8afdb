import type { Command } from 'commander';
import { pluralise } from '../../shared/lib/text.ts';
import { Progress } from '../_core/cli/progress.ts';
import type { Rebuild } from './service.ts';

type Run = (work: (app: { rebuild: Rebuild }) => Promise<void>) => Promise<void>;

async function rebuildImages(rebuild: Rebuild, dryRun: boolean): Promise<void> {
  const progress = new Progress();
  const { checked, rebuilt, unreadable, failed } = await rebuild.run({
    dryRun,
    onProgress: (soFar) =>
      progress.update(`Checked ${soFar.checked} of ${soFar.total} files, ${soFar.rebuilt} of them outdated`),
    onFile({ id, bucket, folder, name }, problem) {
      if (!problem && !dryRun) return;
      progress.clear();
      const label = `${id} ${JSON.stringify(`${bucket}/${folder}${name}`)}`;
      if (problem) console.error(`Left ${label} as it is: ${problem}`);
      else console.log(label);
    },
  });
  progress.clear();
  console.log(`Checked ${pluralise(checked, 'file')}. ${dryRun ? 'Would rebuild' : 'Rebuilt'} ${rebuilt}.`);
  if (unreadable > 0)
    console.log(
      `No picture can be made of ${pluralise(unreadable, 'file')}. Each file's "warnings" say why.`,
    );
  if (failed > 0) {
    console.error(`Could not rebuild ${pluralise(failed, 'file')}. Another run tries again.`);
    process.exitCode = 1;
  }
}

export function rebuildCommands(program: Command, run: Run): void {
  program
    .command('images')
    .description("manage the files' pictures")
    .command('rebuild')
    .description('make the pictures of files that an earlier release converted, or left without one')
    .option('--dry-run', 'list the files, and change nothing')
    .action(({ dryRun = false }) => run(({ rebuild }) => rebuildImages(rebuild, dryRun)));
}
