import { Exclude, Expose, plainToInstance, Transform, Type } from 'class-transformer';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { instantiator } from '../../../lib/request/arguments/instantiate.js';
import { onlyTypes } from '../../../lib/request/arguments/transformer-metadata.js';

class Leaf {
  a = 'initial';
  @Type(() => Number) b;
  set c(value) {
    this.seen = value;
  }
  get d() {
    return 'fixed';
  }
  e() {}
}
class Branch extends Leaf {
  @Type(() => Leaf) a: Leaf;
  @Type(() => Branch) f: Branch[];
  @Type(() => Date) g;
  @Type(() => Boolean) h;
  @Type(() => String) i;
  j = () => 1;
  get d() {
    return 'also fixed';
  }
}
class Fancy {
  @Expose({ name: 'b' }) a;
  @Exclude() c;
  @Transform(({ value }) => [value]) d;
}
class Holder {
  @Type(() => Fancy) a;
  @Type(() => Branch) f;
}
class Collections {
  @Type(() => Leaf) a: Map<string, Leaf>;
  @Type(() => Number) b: Set<number>;
  @Type((options) => (options.object.a ? Leaf : Branch)) f;
}

class Cat {
  @Type(() => Number) b;
}
const pets = {
  property: 'a',
  subTypes: [
    { name: '7', value: Cat },
    { name: true, value: Fancy },
  ],
};
class Tagged {
  @Type(() => Leaf, { discriminator: pets }) b;
  @Type(() => Leaf, { discriminator: pets, keepDiscriminatorProperty: true }) c: Leaf[];
  @Transform(({ obj }) => JSON.stringify(obj.b)) d;
}
@Exclude()
class Closed {
  @Expose() a = 'initial';
  @Expose({ name: 'k' }) @Type(() => Fancy) b;
  @Expose({ groups: ['admin'] }) c;
  @Expose({ toPlainOnly: true }) d;
  @Expose() @Transform(({ obj, key, type, options }) => JSON.stringify([obj, key, type, options])) e;
  f = 'initial';
}
class Reopened extends Closed {
  @Exclude({ toPlainOnly: true }) g;
  @Exclude({ toClassOnly: true }) h;
  @Transform(({ value }) => [1, value]) @Transform(({ value }) => [2, value]) e;
  @Transform(() => 1, { toPlainOnly: true }) @Transform(() => 2, { groups: ['admin'] }) i;
}
class List extends Array {}
class Changing {
  @Transform(({ value }) => (Array.isArray(value) ? value.reverse() : value)) a;
  @Transform(({ obj }) => ((obj.c = obj.a), delete obj.d)) b;
  @Type(() => Changing) e;
  @Type(() => Object) f;
  @Type(() => Leaf) g: List;
  @Type(() => Map) h;
  @Type(() => String) i: Map<string, string>;
  @Type() j: Leaf;
}

const key = fc.constantFrom(...'abcdefghijk');
const { object } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(null, 0, 1.5, '', '7', '2030-01-01', true),
    fc.array(tie('value'), { maxLength: 2 }),
    tie('object'),
  ),
  object: fc.dictionary(key, tie('value'), { maxKeys: 5, noNullPrototype: true }),
}));

/** Classes, key order and values, as text. */
function shapeOf(value) {
  if (value instanceof Date || typeof value !== 'object' || value === null)
    return `${typeof value} ${String(value)}`;
  const entries = value instanceof Map || value instanceof Set ? [...value.entries()] : Object.entries(value);
  return [value.constructor.name, entries.map(([name, inner]) => [shapeOf(name), shapeOf(inner)])];
}

it.each([Leaf, Branch, Fancy, Holder, Collections, Tagged, Closed, Reopened, Changing])(
  'builds what plainToInstance builds for $name, and leaves the source alone',
  (type) => {
    fc.assert(
      fc.property(object, (source) => {
        const before = JSON.stringify(source);
        // class-transformer throws on a `null` in a list with a discriminator.
        fc.pre(type !== Tagged || ![source.b, source.c].some((list) => list?.includes?.(null)));
        expect(shapeOf(instantiator(type)(source))).toEqual(
          shapeOf(plainToInstance(type, JSON.parse(before))),
        );
        expect(JSON.stringify(source)).toBe(before);
      }),
      { seed: 20261220, numRuns: 1000 },
    );
  },
);

it("can read class-transformer's metadata, so the direct way is really taken", () => {
  expect([...onlyTypes(Leaf).keys(), onlyTypes(Fancy)]).toEqual(['b', undefined]);
});

it('passes a null in a list with a discriminator', () => {
  expect(instantiator(Tagged)({ b: [null, { a: '7' }] }).b).toStrictEqual([null, new Cat()]);
});

it('takes the keys of a Map as data, though they name a method or a property of its values', () => {
  class Shelf {
    @Type(() => Fancy) books: Map<string, Fancy>;
  }
  const names = ['size', 'get', 'constructor', '__proto__', 'b', 'd'];
  const { books } = instantiator(Shelf)({ books: Object.fromEntries(names.map((name) => [name, {}])) });
  expect([...books]).toEqual(names.map((name) => [name, expect.any(Fancy)]));
});
