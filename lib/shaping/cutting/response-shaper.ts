import { unionsOf } from '../../schema/graph/applicators.js';
import { reaches, replaceChildren, type SchemaNode } from '../../schema/graph/schema-node.js';
import { nonNullBranches } from '../../schema/graph/unions.js';
import { variantOf } from '../../schema/graph/variants.js';
import { isList, isObject, jsonEqual, type JsonObject, setOwn } from '../../schema/json.js';
import type { Engine } from '../../validation/engine/engine.js';
import { Verdicts } from '../../validation/engine/verdicts.js';
import { OneWayRemover } from '../one-way-remover.js';
import { ONE_WAY } from '../one-way.js';
import { CutRun, type ValueCutter } from './cut-run.js';
import type { Cutters } from './cutter.js';

/** Writes a value as the app does. `undefined` where the result is no JSON text. */
export type Serialize = (value: unknown) => string | undefined;

/** A handler's result, made ready for the wire. */
export interface ShapedResponse {
  /** What the client will read. */
  readonly data: unknown;
  /** What to give to the adapter, so that the client reads `data`. */
  readonly body: unknown;
  readonly run: CutRun;
}

const isSecret = ({ never, keywords }: SchemaNode): boolean => never === true && keywords.writeOnly === true;
const isClosed = (node: SchemaNode): boolean =>
  (node.additionalProperties?.never ?? node.unevaluatedProperties?.never) === true;
const refusesDropped = reaches((node) => isSecret(node) || isClosed(node));

/** A branch as it judges a value that still holds what would be dropped if the branch were picked. */
function beforeDropping(node: SchemaNode): SchemaNode {
  if (isSecret(node)) return { place: node.place, keywords: {} };
  if (!refusesDropped(node)) return node;
  return variantOf(node, 'before dropping', {}, (copy) => {
    if (node.additionalProperties?.never) delete copy.additionalProperties;
    if (node.unevaluatedProperties?.never) delete copy.unevaluatedProperties;
    replaceChildren(copy, (child, slot) => (slot === 'not' || slot === 'if' ? child : beforeDropping(child)));
    // Branches that only their closing told apart may now hold together.
    if (copy.oneOf)
      copy.allOf = [...(copy.allOf ?? []), { place: node.place, keywords: {}, anyOf: copy.oneOf }];
    delete copy.oneOf;
  });
}

/** Whether data can meet a directed schema and still hold a `writeOnly` value. */
export const canHideSecrets = reaches((node) => {
  if (node.keywords.writeOnly && !node.never) return true;
  const branches = unionsOf(node)
    .map(nonNullBranches)
    .filter(({ length }) => length > 1)
    .flat();
  return [...branches, ...(node.contains ? [node.contains] : [])].some(ONE_WAY.response.reachesFlag);
});

/** `value` without the members that its JSON, `sent`, has and `kept` lacks. The rest stays as it is. */
function prunedLike(value: unknown, sent: unknown, kept: unknown): unknown {
  if (jsonEqual(sent, kept)) return value;
  if (isList(value) && isList(sent) && isList(kept) && value.length === kept.length)
    return value.map((item, i) => prunedLike(item, sent[i], kept[i]));
  const isPlain = isObject(value) && Object.getPrototypeOf(value) === Object.prototype;
  if (!isPlain || !isObject(sent) || !isObject(kept)) return kept;
  const pruned: JsonObject = {};
  for (const key of Object.keys(kept))
    setOwn(pruned, key, Object.hasOwn(value, key) ? prunedLike(value[key], sent[key], kept[key]) : kept[key]);
  return pruned;
}

/** Turns what a handler returns into the JSON data of one response schema, in one pass and with no JSON text. */
export class ResponseShaper {
  private readonly cutter: ValueCutter;
  private readonly drops: boolean;
  private readonly removesSecrets: boolean;

  constructor(
    private readonly node: SchemaNode,
    private readonly cutters: Cutters,
    private readonly engine: Engine,
  ) {
    this.cutter = cutters.of([[[node], []]]);
    this.drops = cutters.drops;
    this.removesSecrets = this.drops && canHideSecrets(node);
  }

  /** Throws what `JSON.stringify` would throw for the parts that are sent. */
  shape(value: unknown, serialize?: Serialize): ShapedResponse {
    const viaText = serialize && this.shapeViaText(value, serialize);
    if (viaText) return viaText;
    const run = new CutRun();
    let data: unknown = this.cutter.cut(value, '', run, 0) ?? null;
    if (run.needsText) return this.shape(value, JSON.stringify);
    if (this.drops && (run.isUndecided || this.removesSecrets)) data = this.decide(data, run);
    return { data, body: data, run };
  }

  /** Once the data is JSON, verdicts can tell which branches it takes. */
  private decide(data: unknown, { isUndecided }: CutRun): unknown {
    const { engine, node } = this;
    const verdicts = new Verdicts();
    const holds: CutRun['holds'] = (branch, value) => engine.holds(beforeDropping(branch), value, verdicts);
    const cut = isUndecided ? this.cutter.cut(data, '', new CutRun(false, holds), 0) : data;
    if (!this.removesSecrets) return cut;
    const remover = new OneWayRemover('response', engine, verdicts);
    const left = remover.rewrite(node, cut) ?? null;
    // A gap in a tuple becomes null, as in JSON.
    return remover.leftGaps ? this.cutters.freeForm.cut(left, '', new CutRun(), 0) : left;
  }

  /** Only the app's serialiser knows what its leaves become, so this way does go through text. */
  private shapeViaText(value: unknown, serialize: Serialize): ShapedResponse | undefined {
    const given = this.drops ? this.cutter.cut(value, '', new CutRun(true), 0) : value;
    const text = serialize(given ?? null);
    if (text === undefined) return undefined;
    const sent: unknown = JSON.parse(text);
    const { data, run } = this.shape(sent);
    return { data, body: this.drops ? prunedLike(given, sent, data) : given, run };
  }
}
