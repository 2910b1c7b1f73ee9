import type { SchemaNode } from '../../schema/graph/schema-node.js';

/** Turns a value into the JSON data that goes on the wire for it; `undefined` where JSON leaves it out. */
export interface ValueCutter {
  cut(value: unknown, key: string | number, run: CutRun, depth: number): unknown;
}

/** The settings of one pass over a response, and what that pass noticed. */
export class CutRun {
  /** How many levels of objects and lists the data has. */
  depth = 0;
  /** The name of a property that no schema declares, where such properties are kept. */
  undeclared: string | undefined;
  /** Set where only verdicts can tell which branches apply, so that what any of them declares was kept. */
  isUndecided = false;
  /** Set on meeting a value that has JSON text but no JSON data, as `JSON.rawJSON` makes. */
  needsText = false;

  constructor(
    /** For the app's own serialiser: dates, BigInts, maps and `undefined` stay as they are. */
    readonly keepsLeaves = false,
    /** Decides branches, in a second pass over data that is JSON already. */
    readonly holds?: (branch: SchemaNode, value: unknown) => boolean | undefined,
  ) {}
}
