import { type Command, Option } from 'commander';
import type { Actor } from '../_core/auth/index.ts';
import type { KeyScope } from '../_core/auth/schemas.ts';
import { newToken } from '../_core/ids.ts';
import type { ApiKeys } from './keys.ts';
import type { Invitations } from './people/invitations.ts';
import type { Removal } from './removal.ts';
import type { Accounts } from './service.ts';

type Run = (
  work: (app: {
    accounts: Accounts;
    keys: ApiKeys;
    s3Keys: { create(actor: Actor, name: string): Promise<{ accessKey: string; secret: string }> };
    removal: Removal;
    invitations: Invitations;
  }) => Promise<void>,
) => Promise<void>;

interface AddOptions {
  admin?: boolean;
  customer?: boolean;
  plan?: string;
  org?: string;
  name?: string;
  passwordStdin?: boolean;
}

export function accountCommands(program: Command, run: Run): void {
  const users = program.command('users').description('manage accounts');
  users
    .command('add')
    .description('add an account; prints a generated password unless one is given')
    .argument('<email>')
    .option('--admin', "sees and manages all of the organisation's files")
    .addOption(new Option('--customer', 'has one folder, and sees nothing else').conflicts('admin'))
    .option('--plan <name>', 'the plan (default: unlimited)')
    .option('--org <name>', 'the organisation, made if it is new (default: the oldest)')
    .option('--name <name>', 'the name to show')
    .option('--password-stdin', 'read the password from standard input')
    .action(async (email: string, options: AddOptions) => {
      const password = options.passwordStdin ? (await Bun.stdin.text()).replace(/\r?\n$/, '') : newToken(15);
      await run(async ({ accounts }) => {
        const role = options.admin ? 'admin' : options.customer ? 'customer' : 'member';
        const user = await accounts.addUser({
          email,
          password,
          role,
          plan: options.plan,
          name: options.name,
          organisation: options.org,
        });
        console.log(`Added ${user.email} as ${role}.`);
        if (!options.passwordStdin) console.log(`Password: ${password}`);
      });
    });

  users
    .command('reset')
    .description('print a link at which an account sets a new password')
    .argument('<email>')
    .action((email: string) =>
      run(async ({ accounts, invitations }) => {
        const { organisationId, userId } = await accounts.byEmail(email);
        console.log((await invitations.resetPassword(organisationId, userId)).url);
      }),
    );

  users
    .command('remove')
    .description("delete an account and its files; those that others' records use pass to an admin")
    .argument('<email>')
    .requiredOption('--yes', 'confirm that this cannot be undone')
    .action((email: string) =>
      run(async ({ accounts, removal }) => {
        await removal.removeUser(await accounts.byEmail(email), { wait: true });
        console.log(`Removed ${email}.`);
      }),
    );

  program
    .command('organisations')
    .description('manage organisations')
    .command('remove')
    .description('delete an organisation with all its accounts, records and files')
    .argument('<name>')
    .requiredOption('--yes', 'confirm that this cannot be undone')
    .action((name: string) =>
      run(async ({ removal }) => {
        await removal.removeOrganisation(name);
        console.log(`Removed ${name}.`);
      }),
    );

  program
    .command('keys')
    .description('manage API keys')
    .command('create')
    .description('make an API key for an account, and print it')
    .argument('<email>')
    .option('--name <name>', 'what the key is for', 'Command line')
    .addOption(
      new Option('--scope <scope>', '"files" makes a key that cannot administer anything')
        .choices(['full', 'files'])
        .default('full'),
    )
    .addOption(
      new Option('--s3', 'make a key for the S3 API, and print "ACCESS_KEY SECRET"').conflicts('scope'),
    )
    .action((email: string, options: { name: string; scope: KeyScope; s3?: boolean }) =>
      run(async ({ accounts, keys, s3Keys }) => {
        const actor = await accounts.byEmail(email);
        if (!options.s3) return console.log((await keys.create(actor, options.name, options.scope)).key);
        const { accessKey, secret } = await s3Keys.create(actor, options.name);
        console.log(accessKey, secret);
      }),
    );
}
