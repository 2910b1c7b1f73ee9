import { expect, it } from 'vitest';
import { parametersOf, splitHeaderList } from '../../lib/http/header-values.js';

it.each([
  ['"a,b", "c"', ['"a,b"', ' "c"']],
  ['W/"a,b",c', ['W/"a,b"', 'c']],
  ['"a\\",b",c', ['"a\\",b"', 'c']],
  ['x; title="a,b",y', ['x; title="a,b"', 'y']],
  ['5",6"', ['5"', '6"']],
  ['"a,b', ['"a', 'b']],
])('splits the list %s', (header, items) => {
  expect(splitHeaderList(header)).toEqual(items);
});

it('reads parameters, quoted or not', () => {
  const header = 'form-data; NAME=a ; filename="C:\\x\\\\y; name=\\"b\\""';
  expect(Object.fromEntries(parametersOf(header))).toEqual({ name: 'a', filename: 'C:\\x\\y; name="b"' });
});
