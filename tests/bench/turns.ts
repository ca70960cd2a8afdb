import { $ } from 'bun';
import { median, printHead, printRow } from './measure.ts';

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 5);

/** Runs each contender once to warm up, then in turns, and gives each one's figures. */
export async function inTurns(...contenders) {
  return (await runRounds(ROUNDS + 1, contenders)).map((figures) => figures.slice(1));
}

/** Who goes first changes each round. */
export async function runRounds(rounds, contenders) {
  const figures = contenders.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < contenders.length; turn++) {
      const at = (round + turn) % contenders.length;
      // What one left unwritten must not be flushed in the time of the next.
      await $`sync`;
      figures[at].push(await contenders[at]());
    }
  }
  return figures;
}

const rounded = (value) => Number(value.toPrecision(3)).toLocaleString('en');

export function spread(values) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  return rounded(median(values)) + (least === most ? '' : ` (${rounded(least)}–${rounded(most)})`);
}

export function printComparisonHead() {
  printHead(`Median and range of ${ROUNDS} rounds`, 'Work', 'Peer', 'Stowage', 'The peer', 'Ratio', 'Floor');
}

/** Give `atLeast` or `atMost` for the ratio of the medians. */
export function printComparison(work, peer, [ours, theirs], { atLeast, atMost }) {
  const ratio = median(ours) / median(theirs);
  const isMet = atLeast ? ratio >= atLeast : ratio <= atMost;
  const floor = `${atLeast ? `≥ ${atLeast}` : `≤ ${atMost}`}${isMet ? '' : ', **missed**'}`;
  printRow(work, peer, spread(ours), spread(theirs), ratio.toFixed(2), floor);
}
