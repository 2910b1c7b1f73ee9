import type { Operation } from '../../../contract/operation.js';
import { suggest } from '../../../options/nearest.js';
import { ProbeError } from '../probe-error.js';
import type { ProbeOptions } from '../probe.options.js';

export const labelOf = ({ method, path }: Operation): string => `${method} ${path}`;

function matches(operation: Operation, selector: string | RegExp): boolean {
  const pattern =
    typeof selector === 'string'
      ? new RegExp(`^${selector.replace(/[\\^$.+?()[\]{}|]/g, '\\$&').replaceAll('*', '.*')}$`)
      : selector;
  return [labelOf(operation), operation.path, operation.operationId].some(
    (name) => name !== undefined && name.search(pattern) >= 0,
  );
}

/** What creates comes before what changes and what reads. Deletes come last, the deepest path first. */
function rankOf({ method, path }: Operation): number {
  const depth = path.split('{').length - 1;
  if (method === 'DELETE') return 1000 - depth;
  return method === 'POST' ? depth : method === 'PUT' || method === 'PATCH' ? 100 + depth : 200 + depth;
}

/** The operations to probe, in order. A selector that matches none is an error: a misspelt `exclude` would do harm. */
export function selectOperations(
  all: readonly Operation[],
  { include, exclude = [] }: ProbeOptions,
): Operation[] {
  for (const selector of [...(include ?? []), ...exclude]) {
    if (all.some((operation) => matches(operation, selector))) continue;
    const advice = suggest(
      String(selector),
      all.map(labelOf),
      'Write "POST /books", a path or an operationId.',
    );
    throw new ProbeError(`No operation matches "${String(selector)}". ${advice}`);
  }
  const isIn = (operation: Operation, selectors: readonly (string | RegExp)[]): boolean =>
    selectors.some((selector) => matches(operation, selector));
  const selected = all.filter(
    (operation) => (!include || isIn(operation, include)) && !isIn(operation, exclude),
  );
  if (selected.length === 0) throw new ProbeError('There is no operation to probe.');
  return selected.sort((a, b) => rankOf(a) - rankOf(b));
}
