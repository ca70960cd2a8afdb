import { expect, test } from 'bun:test';
import { photo } from '../support/images.ts';
import { onStacks, SQLITE_LOCAL } from '../support/stacks.ts';
import { seeded } from './faults.ts';
import { openModel } from './model.ts';

const SEEDS = process.env.MODEL_SEED ? [Number(process.env.MODEL_SEED)] : [1, 2, 3];
const CALLERS = 4;
const CALLS = 40;

async function randomRun(model, seed, faultRate) {
  const contents = [
    ...['a', 'b', 'c', 'd'].map((text) => Buffer.from(text.repeat(500))),
    await photo(40, 30),
  ];
  const dice = seeded(`faults ${seed}`);
  model.state.decide = () => (dice() < faultRate ? (dice() < 0.5 ? 'before' : 'after') : undefined);
  const callers = Array.from({ length: CALLERS }, async (_, caller) => {
    const random = seeded(`${seed} ${caller}`);
    const pick = (items) => items[Math.floor(random() * items.length)];
    for (let call = 0; call < CALLS; call++) {
      const path = `${caller}-${pick([1, 2, 3])}`;
      await pick([
        () => model.put(path, pick(contents)),
        () => model.put(path, pick(contents)),
        () => model.put(path, Buffer.from(`${path} ${call}`)),
        () => model.putObject(path, pick(contents)),
        () => model.putInParts(path, pick(contents), [pick([1, 2])]),
        () => model.delete(path),
        () => model.delete(path),
        () => model.attach(path),
        () => model.detach(path),
        () => model.sweep(pick([0, 900])),
      ])();
    }
  });
  await Promise.all(callers);
  await model.recoverAndVerify();
}

onStacks('the model', (stack) => {
  test.each(SEEDS)('holds through concurrent calls and random faults, seed %i', async (seed) => {
    await using model = await openModel(stack);
    await randomRun(model, seed, 0.03);
  });
});

test.each(['before', 'after'])(
  'the model holds with a fault %s each single step of each call',
  async (when) => {
    await using model = await openModel(SQLITE_LOCAL);
    const [text, image] = [Buffer.from('shared'), await photo(40, 30)];
    const met = new Set();
    const calls = [
      { upload: () => model.put('a', image), arrange: () => model.delete('a') },
      { duplicate: () => model.put('b', image), arrange: () => model.delete('b') },
      { replace: () => model.put('c', text), arrange: () => model.put('c', Buffer.from('old')) },
      { putObject: () => model.putObject('f', text), arrange: () => model.delete('f') },
      { putInParts: () => model.putInParts('g', text), arrange: () => model.put('g', Buffer.from('old')) },
      { attach: () => model.attach('c'), arrange: () => model.detach('c') },
      { delete: () => model.delete('d'), arrange: () => model.put('d', Buffer.from('own')) },
      {
        sweep: () => model.sweep(0),
        arrange: () => model.put('e', Buffer.from('e')).then(() => model.delete('e')),
      },
    ];
    for (const { arrange, ...named } of calls) {
      // Until the call gets through all its steps without reaching the fault.
      for (let target = 0, steps = 1; target <= steps; target++) {
        await arrange();
        steps = 0;
        model.state.decide = (name) => (steps++ === target && met.add(name) ? when : undefined);
        await Object.values(named)[0]();
        await model.recoverAndVerify();
      }
    }
    expect([...met]).toEqual(
      expect.arrayContaining([
        'put',
        'get',
        'delete',
        'commit',
        'InsertQueryNode',
        'UpdateQueryNode',
        'DeleteQueryNode',
        'SelectQueryNode',
      ]),
    );
  },
  120_000,
);

test.each([
  [
    'a row is dropped while its bytes stay',
    /the keys in the store/,
    (real) => ({ delete: async (key) => key.startsWith('0') && real.delete(key) }),
  ],
  [
    'bytes are acknowledged before they are whole',
    /the content of|toEqual|are damaged/,
    (real) => ({
      put: async (key, body) =>
        real.put(
          key,
          key.startsWith('.') ? body : (await Array.fromAsync(body)).map((chunk) => chunk.subarray(1)),
        ),
    }),
  ],
])('the model fails when %s', async (_, finding, breakage) => {
  await using model = await openModel(SQLITE_LOCAL, (real) =>
    Object.assign(Object.create(real), breakage(real)),
  );
  await expect(randomRun(model, 1, 0)).rejects.toThrow(finding);
});
