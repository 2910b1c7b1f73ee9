// A check that is not awaited and fails is an unhandled rejection, which every runner reports, unless the run
// is over before the body has arrived. So a test that ends with a check under way is failed here. This leans on
// what Jest and Vitest give a matcher as `this`; where that is missing, there is just no guard.

interface MatcherState {
  /** Jest fails a test that ends with anything in this list. */
  suppressedErrors?: Error[];
  currentTestIdentity?: () => { concurrent?: boolean } | undefined;
  currentConcurrentTestName?: () => string | undefined;
  /** Vitest's running test. */
  task?: { concurrent?: boolean; context?: { onTestFinished?: (hook: () => unknown) => void } };
}

function isConcurrentInJest(state: MatcherState): boolean {
  if (state.currentTestIdentity) return state.currentTestIdentity()?.concurrent === true;
  return state.currentConcurrentTestName?.() !== undefined;
}

/** Fails the running test if it ends before a check does. */
export function guardAwait<T>(check: Promise<T>, matcherState: unknown): Promise<T> {
  const state = (matcherState ?? {}) as MatcherState;
  const forgotten = new Error(
    'The test ended before its fetch Response was checked. Write "await expect(response).toMatchContract()".',
  );
  // Concurrent tests share the matcher state, so a test could be blamed for another test's check.
  const errors = isConcurrentInJest(state) ? [] : (state.suppressedErrors ?? []);
  errors.push(forgotten);
  let pending = true;
  if (!state.task?.concurrent) {
    state.task?.context?.onTestFinished?.(() => {
      if (pending) throw forgotten;
    });
  }
  return check.finally(() => {
    pending = false;
    if (errors.includes(forgotten)) errors.splice(errors.indexOf(forgotten), 1);
  });
}
