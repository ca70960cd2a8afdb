import { MARKER_KEY } from '../../src/features/_core/blobs/marker.ts';

/**
 * Lets a test choose how two calls interleave, instead of hoping that they race. Give `wrappers` to the service.
 * A step is a storage call or a transaction, and a call can be held just before any of its steps.
 */
export function createBarrier() {
  let hold;

  async function reachStep() {
    if (!hold || --hold.stepsLeft > 0) return;
    const { reached, released } = hold;
    hold = undefined;
    reached.resolve(true);
    await released.promise;
  }

  const asStep =
    (run) =>
    async (...args) => {
      // All calls share one reading of the store's marker, so holding that would hold them all.
      if (args[0] !== MARKER_KEY) await reachStep();
      return run(...args);
    };

  return {
    wrappers: {
      storage: (real) =>
        Object.assign(
          Object.create(real),
          ...['put', 'get', 'stat', 'delete'].map((call) => ({ [call]: asStep(real[call].bind(real)) })),
        ),
      database: (real) => ({ ...real, transact: asStep(real.transact) }),
    },

    /**
     * Holds `first` before its step with this number, counting from 1, while `second` runs from start to end.
     * If `first` has fewer steps, `second` runs after it and `wasHeld` is false.
     */
    async interleave(step, first, second) {
      const [reached, released] = [Promise.withResolvers(), Promise.withResolvers()];
      hold = { stepsLeft: step, reached, released };
      const running = first();
      const wasHeld = await Promise.race([reached.promise, running.then(() => false)]).finally(() => {
        hold = undefined;
      });
      const secondResult = await second().finally(released.resolve);
      return { wasHeld, results: [await running, secondResult] };
    },
  };
}
