import type { Command } from 'commander';
import type { OperatorList, Operators } from './service.ts';

type Run = (work: (app: { operators: Operators }) => Promise<void>) => Promise<void>;

function print({ organisations, emails }: OperatorList): void {
  const lines = [...organisations.map((name) => `Every admin of ${name}`), ...emails];
  console.log(lines.join('\n') || 'There is no operator.');
}

export function operatorCommands(program: Command, run: Run): void {
  const group = program
    .command('operators')
    .description("choose who sees the installation's metrics, checks and failed jobs");
  group
    .command('list')
    .description('print the operators')
    .action(() => run(async ({ operators }) => print(await operators.list())));

  const set = group
    .command('set')
    .description('replace the operators by these admins and organisations')
    .argument('[emails...]', 'single admins')
    .option(
      '--org <name>',
      'every admin of this organisation; may be repeated',
      (name: string, earlier: string[] = []) => [...earlier, name],
    );
  set.action((emails: string[], { org: organisations = [] }: { org?: string[] }) => {
    if (emails.length + organisations.length === 0)
      set.error("Give an admin's email address, or --org with an organisation's name.");
    return run(async ({ operators }) => {
      await operators.set({ organisations, emails });
      print(await operators.list());
    });
  });
}
