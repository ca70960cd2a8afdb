/** A seeded source of numbers from 0 up to 1. */
export function seeded(seed) {
  let count = 0;
  return () => Number(Bun.hash(`${seed}:${count++}`) % 1_000_000n) / 1_000_000;
}

export class InjectedFault extends Error {}

/**
 * Wrappers that put every storage call, statement and commit past `decide`. It answers "before" to
 * fail the step, "after" to let it happen and lose its answer, or nothing.
 */
export function faulty(decide) {
  async function step(name, run) {
    const verdict = decide(name);
    if (verdict === 'before') throw new InjectedFault(name);
    const result = await run();
    if (verdict !== 'after') return result;
    result?.destroy?.();
    throw new InjectedFault(name);
  }

  /** The same connection, with each statement as a step. */
  function watched(db) {
    const own = db.withPlugin({
      transformQuery: ({ node }) => node,
      transformResult: ({ result }) => result,
    });
    const executor = own.getExecutor();
    const execute = executor.executeQuery.bind(executor);
    executor.executeQuery = (compiled, options) =>
      step(compiled.query.kind, () => execute(compiled, options));
    return own;
  }

  /** The same object, with each of these calls as a step. */
  const stepped = (real, calls) =>
    real &&
    Object.assign(
      Object.create(real),
      Object.fromEntries(calls.map((call) => [call, (...args) => step(call, () => real[call](...args))])),
    );

  return {
    storage: (real) =>
      Object.assign(stepped(real, ['put', 'get', 'stat', 'delete']), {
        copier: stepped(real.copier, ['copy']),
        assembler: stepped(real.assembler, ['start', 'putPart', ...(real.assembler?.join ? ['join'] : [])]),
      }),
    database: (real) => ({
      ...real,
      queries: watched(real.queries),
      transact: (work, ...more) => step('commit', () => real.transact((trx) => work(watched(trx)), ...more)),
    }),
  };
}
