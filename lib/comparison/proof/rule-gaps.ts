// Where the keywords of one case let through values that those of another refuse.
import type { Keywords, SchemaNode } from '../../schema/graph/schema-node.js';
import { getOwn, jsonEqual, type JsonType } from '../../schema/json.js';
import { multipleTest } from '../../validation/engine/multiple-of.js';
import { boundOf, exceeds, isWhole, reachOf, SIZE_NAMES, sizeOf } from './bounds.js';
import { madeNode, negationOf, NOTHING } from './made-nodes.js';
import type { SchemaCase } from './schema-case.js';

/** A rule of the narrow side that the wide side is not shown to keep. */
export interface RuleGap {
  /** The keywords that state the rule. */
  readonly keywords: readonly (keyof Keywords)[];
  /** For `required`, the property. */
  readonly name?: string;
  /** Describes the values that break the rule. */
  readonly aim: SchemaNode;
}

/** Formats whose values all have other formats too. */
const WIDER_FORMATS = new Map([
  ['int32', ['int64']],
  ['email', ['idn-email']],
  ['hostname', ['idn-hostname']],
  ['uri', ['uri-reference', 'iri', 'iri-reference']],
  ['uri-reference', ['iri-reference']],
  ['iri', ['iri-reference']],
]);

/** Patterns that every text matches. */
const OPEN_PATTERN = /^(\^?\.\*|\.\*\$|\^|\$|)$/;

const breaking = (keywords: Keywords): RuleGap => ({
  keywords: Object.keys(keywords) as (keyof Keywords)[],
  aim: negationOf(madeNode(keywords)),
});

const lacking = (name: string, keywords: Keywords = {}): SchemaNode =>
  madeNode(keywords, { properties: new Map([[name, NOTHING]]) });

function* formatGaps(wide: SchemaCase, narrow: SchemaCase, isNumber: boolean): Generator<RuleGap> {
  const had = wide.all('format').flatMap((format) => [format, ...(WIDER_FORMATS.get(format) ?? [])]);
  for (const format of narrow.all('format')) {
    if (had.includes(format) || format === 'password' || format === 'double') continue;
    const bits = Number(/^int(32|64)$/.exec(format)?.[1]);
    if (isNumber && bits) {
      const limit = 2 ** (bits - 1);
      const fits = isWhole(wide) && reachOf(wide, 1).limit < limit && reachOf(wide, -1).limit <= limit;
      if (!fits) yield breaking({ format });
    } else if (
      isNumber ? format === 'float' || narrow.types?.includes('string') === false : format !== 'float'
    )
      yield breaking({ format });
  }
}

function* numberGaps(wide: SchemaCase, narrow: SchemaCase): Generator<RuleGap> {
  const whole = isWhole(wide);
  if (!whole && !narrow.valueTypes.includes('number')) yield breaking({ type: ['integer'] });
  for (const [sign, keywords, beyond] of [
    [1, ['maximum', 'exclusiveMaximum'], ['exclusiveMinimum', 'minimum']],
    [-1, ['minimum', 'exclusiveMinimum'], ['exclusiveMaximum', 'maximum']],
  ] as const) {
    const bound = boundOf(narrow, sign, whole);
    if (exceeds(reachOf(wide, sign), bound))
      yield { keywords, aim: madeNode({ [beyond[bound.isExclusive ? 1 : 0]]: bound.limit * sign }) };
  }
  const steps = [...wide.all('multipleOf'), ...(whole ? [1] : [])];
  for (const multipleOf of narrow.all('multipleOf'))
    if (!steps.some(multipleTest(multipleOf))) yield breaking({ multipleOf });
  yield* formatGaps(wide, narrow, true);
}

function* stringGaps(wide: SchemaCase, narrow: SchemaCase): Generator<RuleGap> {
  for (const pattern of narrow.all('pattern'))
    if (!wide.all('pattern').includes(pattern) && !OPEN_PATTERN.test(pattern)) yield breaking({ pattern });
  // OpenAPI 3.1 says with `contentEncoding` and `contentMediaType` what 3.0 says with a format.
  const isBase64 = (rules: SchemaCase): boolean =>
    rules.all('format').includes('byte') || rules.all('contentEncoding').includes('base64');
  const isBinary = (rules: SchemaCase): boolean =>
    rules.all('format').includes('binary') || rules.all('contentMediaType').length > 0;
  const isRespelt = ({ format, contentEncoding, contentMediaType }: Keywords): boolean =>
    format === 'byte' || contentEncoding === 'base64'
      ? isBase64(wide)
      : (format === 'binary' || contentMediaType === 'application/octet-stream') && isBinary(wide);
  const gaps = [...formatGaps(wide, narrow, false)];
  for (const name of ['contentEncoding', 'contentMediaType', '$file'] as const) {
    for (const value of narrow.all(name))
      if (!wide.all(name).some((other) => jsonEqual(other, value))) gaps.push(breaking({ [name]: value }));
  }
  yield* gaps.filter(({ aim }) => !isRespelt(aim.not!.keywords));
}

function* objectGaps(wide: SchemaCase, narrow: SchemaCase): Generator<RuleGap> {
  const demandedBy = (name: string): string[] =>
    wide.all('dependentRequired').flatMap((map) => (getOwn(map, name) as string[] | undefined) ?? []);
  const certain = new Set(wide.required);
  for (const name of certain) for (const other of demandedBy(name)) certain.add(other);
  for (const name of narrow.required)
    if (!certain.has(name)) yield { keywords: ['required'], name, aim: lacking(name) };
  for (const [name, others] of narrow.all('dependentRequired').flatMap((map) => Object.entries(map))) {
    // What a new optional property demands concerns no one who does not know of it.
    if (!wide.declared.has(name) && narrow.nodes.some(({ properties }) => properties?.has(name))) continue;
    for (const other of others) {
      if (other !== name && !certain.has(other) && !demandedBy(name).includes(other))
        yield { keywords: ['dependentRequired'], aim: lacking(other, { required: [name] }) };
    }
  }
}

/** The rules of `narrow` that a value of one type may break although it meets `wide`. Subschemas are not looked at. */
export function* ruleGaps(wide: SchemaCase, narrow: SchemaCase, type: JsonType): Generator<RuleGap> {
  if (narrow.listed && !wide.listed)
    yield { keywords: ['enum', 'const'], aim: negationOf(madeNode({ enum: [...narrow.listed] })) };
  const size = SIZE_NAMES[type];
  if (size) {
    const [had, { min, max }] = [sizeOf(wide, size), narrow.size(size)];
    if (had.max > max) yield { keywords: [`max${size}`], aim: madeNode({ [`min${size}`]: max + 1 }) };
    if (had.min < min) yield { keywords: [`min${size}`], aim: madeNode({ [`max${size}`]: min - 1 }) };
  }
  if (type === 'number' || type === 'integer') yield* numberGaps(wide, narrow);
  if (type === 'string') yield* stringGaps(wide, narrow);
  if (type === 'object') yield* objectGaps(wide, narrow);
  const isUnique = (rules: SchemaCase): boolean => rules.all('uniqueItems').includes(true);
  if (type === 'array' && isUnique(narrow) && !isUnique(wide) && sizeOf(wide, 'Items').max > 1)
    yield breaking({ uniqueItems: true });
}
