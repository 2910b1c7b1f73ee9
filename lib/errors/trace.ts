import { inspect } from 'node:util';
import { isList, isObject } from '../schema/json.js';
import type { ErrorTrace } from './errors.options.js';

const MAX_CAUSES = 10;

function traceOfOne(error: unknown): ErrorTrace {
  if (!isObject(error) || typeof error.message !== 'string') {
    // Nested objects are left out, since they often hold tokens.
    return {
      class: error === null ? 'null' : typeof error,
      message: typeof error === 'string' ? error : inspect(error, { depth: 0, breakLength: Infinity }),
      stack: [],
    };
  }
  // The message is cut out of the stack, since it can hold a client's text that looks like a frame.
  const stack = typeof error.stack === 'string' ? error.stack.replace(error.message, '') : '';
  const frames = stack.split('\n').filter((line) => /^\s+at /.test(line));
  return {
    class: (error.constructor as { name?: string } | undefined)?.name ?? 'Object',
    message: error.message,
    stack: frames.map((line) => line.trim()),
  };
}

/** The error, then its causes and an AggregateError's members, each once. */
export function errorChain(error: unknown): unknown[] {
  const chain = new Set([error]);
  for (const link of chain) {
    if (!isObject(link)) continue;
    const members = link instanceof AggregateError && isList(link.errors) ? link.errors : [];
    for (const cause of [link.cause, ...members])
      if (cause !== undefined && chain.size <= MAX_CAUSES) chain.add(cause);
  }
  return [...chain];
}

/** The class, message, stack and causes of any thrown value. Never throws. */
export function traceOf(error: unknown): ErrorTrace {
  try {
    const [first, ...causes] = errorChain(error).map(traceOfOne);
    return causes.length > 0 ? { ...first!, causes } : first!;
  } catch {
    return { class: 'unknown', message: 'The thrown value could not be read.', stack: [] };
  }
}
