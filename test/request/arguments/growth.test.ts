import { plainToInstance, Expose, Transform, Type } from 'class-transformer';
import { expect, it } from 'vitest';
import { instantiator } from '../../../lib/request/arguments/instantiate.js';
import { UnfitValues } from '../../../lib/request/arguments/unfit-values.js';

class Note {
  @Transform(({ value }) => value) title;
  @Expose({ name: 'sub_title' }) subtitle;
  @Transform(({ value }) => value) transformed;
  @Type(() => Note) child;
  @Type(() => Number) counts: Map<string, number>;
}

const keys = (count) => Object.fromEntries(Array.from({ length: count }, (_, i) => [`k${i}`, i]));

/** Counts the items that list searches may look at, the keys that are listed, and the entries that are looked up. */
function workOf(run) {
  let work = 0;
  const costs = [
    ...['indexOf', 'includes', 'find', 'filter', 'some'].map((name) => [
      Array.prototype,
      name,
      (list) => list.length,
    ]),
    ...['keys', 'entries', 'values'].map((name) => [Object, name, (_, result) => result.length]),
    [Map.prototype, 'get', () => 1],
    [Set.prototype, 'has', () => 1],
  ].map(([owner, name, cost]) => ({ owner, name, cost, real: owner[name] }));
  for (const { owner, name, cost, real } of costs) {
    owner[name] = function (...args) {
      const result = real.apply(this, args);
      work += cost(this, result);
      return result;
    };
  }
  try {
    run();
  } finally {
    for (const { owner, name, real } of costs) owner[name] = real;
  }
  return work;
}

const build = instantiator(Note);
build({});

function growthOf(make, place) {
  const [small, large] = [place(keys(1000)), place(keys(2000))];
  return workOf(() => make(large)) / workOf(() => make(small));
}

it('counts the work that makes plainToInstance quadratic', () => {
  expect(
    growthOf(
      (source) => plainToInstance(Note, source),
      (free) => ({ free }),
    ),
  ).toBeGreaterThan(3.5);
});

it.each([
  ['a free-form object', (many) => ({ free: many })],
  ['the value of a @Transform', (many) => ({ transformed: many })],
  ['the DTO itself', (many) => many],
  ['a nested class', (many) => ({ child: many })],
  ['a Map', (many) => ({ counts: many })],
  ['an object in lists', (many) => ({ child: [[{ free: [{ deep: many }] }]] })],
])('takes twice the work for twice the keys in %s', (_, place) => {
  expect(growthOf(build, place)).toBeCloseTo(2, 1);
  expect(build(place(keys(1000)))).toStrictEqual(plainToInstance(Note, place(keys(1000))));
});

it('copies the keys no more often for more classes around them', () => {
  const [shallow, deep] = [1, 30].map((depth) =>
    Array.from({ length: depth }).reduce((child) => ({ title: 't', child }), { free: keys(5000) }),
  );
  expect(workOf(() => build(deep)) / workOf(() => build(shallow))).toBeLessThan(1.2);
});

it('keeps no more unfit values than can be reported', () => {
  const unfit = new UnfitValues(3);
  build({ counts: { a: Array(1000).fill('x') } }, unfit);
  expect(unfit.found.map(({ path }) => path.join())).toEqual(['counts,a,0', 'counts,a,1', 'counts,a,2']);
});
