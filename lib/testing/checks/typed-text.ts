import { toBoolean, toInteger, toNumber } from '../../request/text/scalars.js';
import type { TextPlan } from '../../request/text/text-plan.js';
import { isList } from '../../schema/json.js';
import type { DocumentSchemas } from '../../contract/document-schemas.js';
import type { Pieces } from './parameter-styles.js';

/** The JSON value that a parameter's schema makes of its text. What cannot be read stays text, to be reported. */
export function toTypedValue(
  pieces: Pieces,
  plan: TextPlan,
  schemas: DocumentSchemas,
  { wrapped = false } = {},
): unknown {
  if (isList(pieces)) return pieces.map((piece, i) => toTypedValue(piece, plan.item(i), schemas));
  if (pieces instanceof Map) {
    if (plan.types.has('array') && [...pieces.keys()].every((key) => /^\d*$/.test(key)))
      return toTypedValue([...pieces.values()].flat(), plan, schemas);
    return Object.fromEntries(
      [...pieces].map(([name, piece]) => [name, toTypedValue(piece, plan.property(name), schemas)]),
    );
  }
  const { types, node } = plan;
  // An int64 beyond 2^53 is rounded, as it would be in a JSON body.
  const integer = /^-?\d+$/.test(pieces) ? toNumber(pieces) : toInteger(pieces);
  const readings = [
    types.has('number') ? toNumber(pieces) : types.has('integer') ? integer : undefined,
    types.has('boolean') ? toBoolean(pieces) : undefined,
    types.has('string') ? pieces : undefined,
    types.has('null') && (pieces === '' || pieces === 'null') ? null : undefined,
    // A single text may stand for a list of one item. It is wrapped only once, or a recursive list schema would never
    // end.
    types.has('array') && !wrapped
      ? [toTypedValue(pieces, plan.item(0), schemas, { wrapped: true })]
      : undefined,
  ].filter((reading) => reading !== undefined);
  if (readings.length === 0) return pieces;
  const fitting = readings.findIndex((reading) => !node || schemas.violations(node, reading).length === 0);
  return readings[Math.max(fitting, 0)];
}
