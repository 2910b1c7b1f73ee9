import type { SchemaNode } from '../../schema/graph/schema-node.js';
import type { JsonType } from '../../schema/json.js';
import type { Severity } from '../change.js';
import type { SchemaCase } from '../proof/schema-case.js';

/** Where to look for a value that shows a difference. */
export interface Search {
  /** What the value must meet: a case of the sender's schema. */
  readonly sent: SchemaCase;
  readonly types: readonly JsonType[];
  /** Narrows the search to the values that break the rule in question. */
  readonly aim?: SchemaNode;
  /** The values to try, where they are known. */
  readonly values?: readonly unknown[];
}

/** One difference between two schemas, at their top. */
export interface Finding {
  readonly text: string;
  /** The property that it is about, if not the value itself. */
  readonly name?: string;
  /** The nodes that state what differs. Findings with the same text and the same owners are one change. */
  readonly owners: readonly SchemaNode[];
  /** Its severity unless an example makes it `breaking`. With none, it is not told without an example. */
  readonly severity: Severity | undefined;
  /** The receiver may refuse a value, or takes more than is sent. Other findings are about what the schemas declare. */
  readonly kind?: 'refusal' | 'slack';
  readonly searches?: readonly Search[];
}
