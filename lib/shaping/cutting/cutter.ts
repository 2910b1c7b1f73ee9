import { types } from 'node:util';
import { allOf, anyOf } from '../../schema/graph/described-by.js';
import { keyOf, type SchemaNode } from '../../schema/graph/schema-node.js';
import { type JsonObject, setOwn } from '../../schema/json.js';
import type { MemberSchemas } from '../object-shape.js';
import { BranchChoice } from './branch-choice.js';
import type { CutPlan } from './cut-plan.js';
import type { CutRun, ValueCutter } from './cut-run.js';
import { compileCopier } from './object-copier.js';

/** Far beyond any real response, and within the stack. */
const MAX_DEPTH = 1000;
/** The most kinds of object, and the most keys in one, that a plan gets code for. */
const MAX_COPIERS = 8;
const MAX_COPIED_KEYS = 256;

interface WithToJson {
  toJSON?: (key: string) => unknown;
}

const isRawJson = (JSON as { isRawJSON?: (value: unknown) => boolean }).isRawJSON;

/** Reads a value as `JSON.stringify` does, member by member, and copies what its schemas let through. */
class Cutter implements ValueCutter {
  private readonly choice: BranchChoice;

  constructor(
    schemas: MemberSchemas,
    private readonly family: Cutters,
  ) {
    this.choice = new BranchChoice(schemas, family.of);
  }

  cut(value: unknown, key: string | number, run: CutRun, depth: number): unknown {
    if (typeof value === 'string' || typeof value === 'boolean' || value === null) return value;
    const holder: WithToJson | undefined = typeof value === 'number' ? undefined : value;
    const toJSON = holder?.toJSON;
    const json = typeof toJSON === 'function' ? toJSON.call(value, String(key)) : value;
    if (typeof json !== 'object' || json === null) return run.keepsLeaves ? value : scalarOf(json);

    if (depth >= run.depth && ++run.depth > MAX_DEPTH)
      throw new TypeError('The response has a circular structure, so it cannot be sent as JSON.');
    const plan = this.choice.planFor(json, run);
    if (Array.isArray(json)) return cutItems(json, plan, run, depth + 1);
    if (!run.keepsLeaves) {
      for (const copier of plan.copiers) {
        const copy = copier(json, run, depth + 1);
        if (copy) return copy;
      }
    }
    return this.cutOther(json, plan, run, depth + 1);
  }

  private cutOther(value: object, plan: CutPlan, run: CutRun, depth: number): unknown {
    if (isRawJson?.(value)) {
      run.needsText = true;
      return value;
    }
    if (types.isBoxedPrimitive(value) && !types.isSymbolObject(value))
      return run.keepsLeaves ? value : scalarOf(value.valueOf());
    // The app's serialiser may know what to make of a Map, or of an instance for which the schema expects no record.
    const isRecord = plan.hasNames && Object.prototype.toString.call(value) === '[object Object]';
    if (run.keepsLeaves && !isRecord && Object.getPrototypeOf(value) !== Object.prototype) return value;

    const keys = Object.keys(value);
    const { drops, freeForm } = this.family;
    const declared = keys.map((key) => plan.property(key));
    const cutters = declared.map((cutter) => cutter ?? (drops ? undefined : freeForm));
    const copy: JsonObject = {};
    for (const [i, key] of keys.entries()) {
      const member = cutters[i]?.cut((value as JsonObject)[key], key, run, depth);
      if (member !== undefined || (run.keepsLeaves && cutters[i])) setOwn(copy, key, member);
    }
    const undeclared = drops ? [] : keys.filter((_, i) => !declared[i]);
    run.undeclared ??= undeclared.find((key) => Object.hasOwn(copy, key));
    if (isRecord && !run.keepsLeaves && plan.copiers.length < MAX_COPIERS && isCopiable(value, keys))
      plan.copiers.push(compileCopier(keys, cutters, undeclared));
    return copy;
  }
}

/** Whether compiled code can know such an object by its keys. A boxed or a built-in one has none, or only indexes. */
function isCopiable(value: object, keys: readonly string[]): boolean {
  let visited = 0;
  // Unlike `keys`, this loop also meets inherited keys.
  for (const key in value) if (key !== keys[visited++]) return false;
  return (
    visited === keys.length &&
    visited > 0 &&
    visited <= MAX_COPIED_KEYS &&
    keys[0] !== '0' &&
    !keys.includes('__proto__')
  );
}

function scalarOf(value: unknown): unknown {
  if (typeof value === 'number') return Number.isFinite(value) ? value : null;
  if (typeof value === 'bigint') throw new TypeError('The response holds a BigInt, which JSON cannot write.');
  return typeof value === 'function' || typeof value === 'symbol' ? undefined : value;
}

function cutItems(list: readonly unknown[], plan: CutPlan, run: CutRun, depth: number): unknown[] {
  const { tupleLength } = plan;
  const rest = plan.item(tupleLength);
  const copy: unknown[] = [];
  for (let i = 0; i < list.length; i++)
    copy.push((i < tupleLength ? plan.item(i) : rest).cut(list[i], i, run, depth) ?? null);
  return copy;
}

/** The cutters of one app for one mode. Schemas share theirs, so a recursive schema has finitely many. */
export class Cutters {
  private readonly byKey = new Map<string, Cutter>();
  /** For a value of which no schema says anything. */
  readonly freeForm: ValueCutter;

  /** Unless it `drops`, a cutter copies undeclared properties too, and notes the first. */
  constructor(readonly drops: boolean) {
    this.freeForm = this.of([[[], []]]);
  }

  /** The cutter for a value that meets one of several sets of schemas. */
  readonly of = (alternatives: readonly MemberSchemas[]): ValueCutter => {
    const distinct = new Map(alternatives.map(([nodes]) => [keyOf(nodes), nodes]));
    const observers = [...new Set(alternatives.flatMap(([, observing]) => observing))];
    const key = `${[...distinct.keys()].sort().join('|')} ${keyOf(observers)}`;
    if (!this.byKey.has(key))
      this.byKey.set(key, new Cutter([eitherOf([...distinct.values()]), observers], this));
    return this.byKey.get(key)!;
  };
}

function eitherOf(alternatives: readonly (readonly SchemaNode[])[]): readonly SchemaNode[] {
  if (alternatives.length === 1) return alternatives[0]!;
  const { place } = alternatives.flat()[0]!;
  return [anyOf(alternatives.map((nodes) => (nodes.length > 0 ? allOf(nodes) : { place, keywords: {} })))];
}
