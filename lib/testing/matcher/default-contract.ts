import type { OpenApiContract } from '../openapi-contract.js';

/** On the global object, because a set-up file and a test may load different builds of the package. */
const DEFAULT = Symbol.for('nestjs-api-kit.defaultContract');
const holder = globalThis as { [DEFAULT]?: OpenApiContract };

export function isContract(value: unknown): value is OpenApiContract {
  return typeof (value as Partial<OpenApiContract> | undefined)?.validateResponse === 'function';
}

/**
 * Sets the contract for every check that is given no contract; `undefined` removes the default.
 *
 * @example
 * ```ts
 * setDefaultContract(await OpenApiContract.load('openapi.yaml'));
 * expect(response).toMatchContract();
 * ```
 */
export function setDefaultContract(contract: OpenApiContract | undefined): void {
  if (contract !== undefined && !isContract(contract))
    throw new TypeError('setDefaultContract takes the result of "await OpenApiContract.load(…)".');
  holder[DEFAULT] = contract;
}

export function defaultContract(): OpenApiContract {
  if (holder[DEFAULT]) return holder[DEFAULT];
  throw new TypeError(
    'There is no contract to check against. Pass one, or call setDefaultContract(contract) first.',
  );
}
