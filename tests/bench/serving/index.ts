// File URLs beside nginx. BENCH_ONLY picks rows by a pattern such as "hot|signed", and BENCH_SECONDS sets a round's length.
import { findProgram, lacks } from '../../support/needs.ts';
import { POSTGRES_S3 } from '../../support/stacks.ts';
import { newService, printHead } from '../measure.ts';
import { startFileServer } from '../peers/index.ts';
import { LOCAL_ROWS, MANY_FILES_ROWS, REMOTE_ROWS, ROUNDS } from './rows.ts';
import { FILLER, seedPublicFiles } from './seed.ts';

const isWanted = ([name]) => new RegExp(process.env.BENCH_ONLY ?? '').test(name);

async function runRows(rows, count, stack) {
  const wanted = Object.entries(rows).filter(isWanted);
  if (wanted.length === 0) return;
  await using service = await newService(stack);
  // With a local store, both servers read the very same files.
  await using nginx = await startFileServer(stack ? undefined : `${service.env.LOCAL_STORAGE_PATH}/blobs`);
  const files = await seedPublicFiles(service, count, nginx.folder);
  for (const [, measure] of wanted) await measure({ service, nginx, files, filler: FILLER });
}

export async function run() {
  if (!['nginx', 'wrk'].every(findProgram))
    return console.log('\nThis benchmark needs: apt-get install nginx-light wrk');
  const columns = ['Work', 'Served from', 'Stowage', 'nginx', 'Ratio', 'Floor'];
  printHead(`Requests a second. Median and range of ${ROUNDS} rounds`, ...columns);
  await runRows(LOCAL_ROWS, 4000);
  await runRows(MANY_FILES_ROWS, 100_000);
  if (!lacks(...POSTGRES_S3.needs)) await runRows(REMOTE_ROWS, 4000, POSTGRES_S3);
}
