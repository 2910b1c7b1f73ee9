import { AssertionError } from 'node:assert';
import type { CheckResult } from './to-match-contract.js';
import { type CheckArguments, type Verdict, verdictOn } from './verdict.js';

/**
 * `toMatchContract` for node:test and any other runner: throws an `AssertionError`. Await it for fetch.
 *
 * @example
 * ```ts
 * await assertMatchesContract(await fetch(`${url}/books`), contract);
 * ```
 */
export function assertMatchesContract<Received>(
  response: Received,
  ...args: CheckArguments
): CheckResult<Received, void> {
  const conclude = (verdict: Verdict): void => {
    if (!verdict.pass) throw new AssertionError({ message: verdict.message(), operator: 'matchesContract' });
  };
  const verdict = verdictOn(response, args);
  return ('pass' in verdict ? conclude(verdict) : verdict.then(conclude)) as CheckResult<Received, void>;
}
