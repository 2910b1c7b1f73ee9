import { isList } from '../schema/json.js';
import { isSchema } from '../schema/lowering/keywords.js';
import {
  aBoolean,
  aFunction,
  anInteger,
  anObject,
  aString,
  fields,
  is,
  listOf,
  objectOr,
  oneOf,
  type OptionCheck,
} from '../options/option-checks.js';

const aStatus = anInteger(400, 599);

const orFunction =
  (check: OptionCheck): OptionCheck =>
  (value, path) =>
    typeof value === 'function' ? [] : check(value, path);

const aRule = fields(
  {
    status: aStatus,
    code: aString,
    type: aString,
    message: orFunction(aString),
    details: orFunction(anObject),
    headers: orFunction(anObject),
    when: aFunction,
    log: oneOf('fatal', 'error', 'warn', 'log', 'debug', 'verbose', false),
    report: aFunction,
  },
  ['status'],
);

const aKind = is(
  'a class or a marker (a circular import can leave it undefined)',
  (value) => typeof value === 'symbol' || (typeof value === 'function' && value.prototype !== undefined),
);

const notAPair = is('[class or marker, status or rule]', () => false);
const anEntry: OptionCheck = (value, path) =>
  isList(value) && value.length === 2
    ? [...aKind(value[0], `${path}[0]`), ...objectOr(aRule, aStatus)(value[1], `${path}[1]`)]
    : notAPair(value, path);

export const statusMapCheck = listOf(anEntry);

export const errorOptionsCheck = fields({
  format: objectOr(
    fields(
      {
        contentType: aString,
        schema: is('a schema or its path', (value) => typeof value === 'string' || isSchema(value)),
        render: aFunction,
      },
      ['render'],
    ),
    oneOf('envelope', 'problem'),
  ),
  log: aBoolean,
  showTrace: aBoolean,
  html: objectOr(fields({ pages: aString }, ['pages']), aBoolean),
  onError: aFunction,
});
