// `npm run crash [-- KILLS [sqlite|postgresql]]`: the long crash run, for docs/durability.md.
import { lacks } from '../support/needs.ts';
import { withServers } from '../support/servers.ts';
import { POSTGRES_S3, SQLITE_LOCAL } from '../support/stacks.ts';
import { crashRun } from './crash.ts';

const [kills = '500', only = ''] = process.argv.slice(2);
const stacks = [SQLITE_LOCAL, POSTGRES_S3].filter(({ name }) => name.toLowerCase().includes(only));

await withServers(async () => {
  for (const stack of stacks) {
    if (lacks(...stack.needs))
      throw new Error(`${stack.name} needs services that are not installed. "npm test" names them.`);
    const totals = await crashRun(
      stack,
      Number(kills),
      (kill) => kill % 50 === 0 && console.error(`${stack.name}: ${kill} kills`),
    );
    console.log(`${stack.name}: nothing lost, nothing orphaned.`, totals);
  }
});
process.exit();
