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

  const lost = new WeakSet();
  const statements = {
    transformQuery({ node, queryId }) {
      // Parts of a statement pass through here too, when it is built.
      if (node.kind === 'RawNode') return node;
      const verdict = decide(node.kind);
      if (verdict === 'before') throw new InjectedFault(node.kind);
      if (verdict === 'after') lost.add(queryId);
      return node;
    },
    async transformResult({ result, queryId }) {
      if (lost.delete(queryId)) throw new InjectedFault('result');
      return result;
    },
  };

  return {
    storage: (real) =>
      Object.assign(
        Object.create(real),
        Object.fromEntries(
          ['put', 'get', 'stat', 'delete'].map((call) => [
            call,
            (...args) => step(call, () => real[call](...args)),
          ]),
        ),
      ),
    database: (real) => ({
      ...real,
      queries: real.queries.withPlugin(statements),
      transact: (work) => step('commit', () => real.transact((trx) => work(trx.withPlugin(statements)))),
    }),
  };
}
