import { isList } from '../schema/json.js';
import { isRecord, replacedAt } from './value-path.js';

/** Values that are one step simpler than a value, the boldest steps first. Any chain of steps ends. */
export function* simplerValues(value: unknown): Generator<unknown> {
  if (typeof value === 'string') {
    const characters = [...value];
    for (const fewer of shorter(characters)) yield fewer.join('');
  } else if (typeof value === 'number') {
    if (!Number.isInteger(value)) yield Math.trunc(value) + 0;
    else if (value !== 0) {
      yield 0;
      if (Math.abs(value) > 1) yield Math.sign(value);
      for (let step = Math.trunc(value / 2); value - step !== value; step = Math.trunc(step / 2))
        yield value - step;
    }
  } else if (isList(value)) {
    yield* shorter(value);
    for (const [i, item] of value.entries())
      for (const simpler of simplerValues(item)) yield value.with(i, simpler);
  } else if (isRecord(value)) {
    for (const name of Object.keys(value)) yield replacedAt(value, [name], undefined);
    for (const [name, inner] of Object.entries(value))
      for (const simpler of simplerValues(inner)) yield replacedAt(value, [name], simpler);
  }
}

/** The list with its first or its last items taken out: all of them, half, a quarter, and so on. */
function* shorter<T>(items: readonly T[]): Generator<T[]> {
  for (let cut = items.length; cut > 0; cut >>= 1) {
    yield items.slice(0, -cut);
    if (cut < items.length) yield items.slice(cut);
  }
}

/** The simplest value found that still has a quality, such as being refused. At most `limit` values are tested. */
export function shrink(value: unknown, hasQuality: (value: unknown) => boolean, limit = 2000): unknown {
  const search = shrinking(value, limit);
  let step = search.next();
  while (!step.done) step = search.next(hasQuality(step.value));
  return step.value;
}

/** `shrink` for a test that takes time: it yields each value to test, is given the answer, and returns the simplest. */
export function* shrinking(start: unknown, limit: number): Generator<unknown, unknown, boolean> {
  let best = start;
  for (let improved = true; improved;) {
    improved = false;
    for (const simpler of simplerValues(best)) {
      if (limit-- <= 0) return best;
      if ((improved = yield simpler)) {
        best = simpler;
        break;
      }
    }
  }
  return best;
}
