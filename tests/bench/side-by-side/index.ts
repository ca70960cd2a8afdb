// Stowage and each peer in turns. BENCH_ONLY picks parts by a pattern such as "photos|large".
import { findProgram, lacks } from '../../support/needs.ts';
import { newService } from '../measure.ts';
import { printComparisonHead } from '../turns.ts';
import { large } from './large.ts';
import { PHOTO_PARTS, sizes } from './photos.ts';
import { small } from './small.ts';

export async function run() {
  if (lacks('samples') || !['nginx', 'wrk', 'node'].every(findProgram))
    return console.log('\nThe comparison needs SAMPLES_DIR, Node, and: apt-get install nginx-light wrk');
  printComparisonHead();
  for (const [name, compare] of Object.entries({ ...PHOTO_PARTS, sizes, large, small })) {
    if (!new RegExp(process.env.BENCH_ONLY ?? '').test(name)) continue;
    await using service = await newService();
    await compare(service);
  }
}
