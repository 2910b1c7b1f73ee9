// Only so that the augmentation of "expect" compiles here. The published types do not import it.
import type {} from '@jest/globals';
import { guardAwait } from './await-guard.js';
import { type CheckArguments, type Verdict, verdictOn } from './verdict.js';

/** What a check returns: a promise for a fetch `Response`, whose body has yet to be read, else `Otherwise`. */
export type CheckResult<Received, Otherwise> = Received extends { bodyUsed: boolean }
  ? Promise<void>
  : Otherwise;

/**
 * The matcher for Jest and Vitest: checks a response of supertest, inject, axios or fetch against a contract. Await
 * it for fetch.
 *
 * @example
 * ```ts
 * expect.extend({ toMatchContract });
 * expect(await request(app.getHttpServer()).get('/books')).toMatchContract(contract);
 * ```
 */
export function toMatchContract(
  this: unknown,
  received: unknown,
  ...args: CheckArguments
): Verdict | Promise<Verdict> {
  const verdict = verdictOn(received, args);
  return 'pass' in verdict ? verdict : guardAwait(verdict, this);
}

// The type parameters must be written as the runners write them.
/* eslint-disable @typescript-eslint/no-namespace, @typescript-eslint/no-empty-object-type */
declare global {
  // Read by @types/jest, and by Vitest too.
  namespace jest {
    interface Matchers<R, T = {}> {
      /** Checks a response of supertest, inject, axios or fetch against a contract. Await it for fetch. */
      toMatchContract(...args: CheckArguments): CheckResult<T, R>;
    }
  }
}

// Read by @jest/globals. In a declaration file, augmenting a module that is not installed is no error.
declare module 'expect' {
  interface Matchers<R extends void | Promise<void>, T = unknown> {
    /** Checks a response of supertest, inject, axios or fetch against a contract. Await it for fetch. */
    toMatchContract(...args: CheckArguments): CheckResult<T, R>;
  }
}
