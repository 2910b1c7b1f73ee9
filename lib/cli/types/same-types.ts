import type { Shape, Type } from './type.js';

function signature(shape: Shape, idOf: (type: Type | undefined) => number | undefined): unknown {
  switch (shape.kind) {
    case 'file':
      return [];
    case 'plain':
      return shape.choices.toSorted();
    case 'union':
      return shape.members.map(idOf);
    case 'list':
      return [shape.minItems, shape.prefix.map(idOf), idOf(shape.rest)];
    case 'object': {
      const properties = shape.properties.map(({ name, optional, type }) =>
        [optional, idOf(type), name].join(),
      );
      return [properties.sort(), idOf(shape.extras)];
    }
  }
}

/**
 * Gives two types the same id when they have the same shape at every depth. All types start in one class, and
 * classes are split until nothing changes, so cycles need no special care.
 */
export function shapeIdsOf(types: readonly Type[]): ReadonlyMap<Type, number> {
  let numbers = new Map(types.map((type) => [type, 0]));
  for (let count = 1; ;) {
    const classes = new Map<string, number>();
    const next = new Map<Type, number>();
    for (const type of types) {
      const key = JSON.stringify([
        type.shape.kind,
        signature(type.shape, (other) => other && numbers.get(other)),
      ]);
      if (!classes.has(key)) classes.set(key, classes.size);
      next.set(type, classes.get(key)!);
    }
    if (classes.size <= count) return next;
    [numbers, count] = [next, classes.size];
  }
}
