import type { SchemaNode } from '../schema/graph/schema-node.js';
import { getProperty, isList, type JsonObject } from '../schema/json.js';
import { Validation } from '../validation/compiled-schema.js';
import { rule } from '../validation/engine/rule.js';
import { Location } from '../validation/explanation/location.js';
import type { Finding } from '../validation/explanation/outcome.js';
import type { SchemaCompiler } from '../validation/schema-compiler.js';
import type { ViolationReport } from '../validation/violation.js';
import { isData } from './copy-on-write.js';
import { OneWayRemover } from './one-way-remover.js';
import { ONE_WAY } from './one-way.js';

const WRITE_ONLY = rule('writeOnly');
const READ_ONLY = rule('readOnly', {}, ['false']);

/** The places of the values that a remover took out. In a list that got shorter, only the first is known. */
function* removedPlaces(at: Location, left: unknown): Generator<Location> {
  const { value } = at;
  if (value === left) return;
  if (left === undefined) yield at;
  else if (!isList(value)) {
    for (const key of Object.keys(value as JsonObject))
      yield* removedPlaces(at.child(key), getProperty(left as JsonObject, key));
  } else {
    const items = left as unknown[];
    if (items.length < value.length) yield at.child(value.findIndex((item, i) => item !== items[i]));
    else for (const i of value.keys()) if (value[i] !== items[i]) yield* removedPlaces(at.child(i), items[i]);
  }
}

function* gaps(at: Location): Generator<Location> {
  const { value } = at;
  if (!isData(value)) return;
  for (const [key, member] of isList(value) ? value.entries() : Object.entries(value)) {
    if (member === undefined && isList(value)) yield at.child(key);
    else if (isData(member)) yield* gaps(at.child(key));
  }
}

/** The `readOnly` items of a request that cannot be taken out of their tuple. */
export function gapFindings(data: unknown): Finding[] {
  return Array.from(gaps(new Location(data)), (at) => ({ at, rule: READ_ONLY }));
}

/** Checks a response against its directed schema, and for a `writeOnly` value in any branch. */
export function checkResponse(
  compiler: SchemaCompiler,
  node: SchemaNode,
  data: unknown,
  request?: unknown,
): ViolationReport | Promise<ViolationReport> {
  const validation = new Validation();
  const report = compiler.check(compiler.compile(node), data, request, validation);
  if (!ONE_WAY.response.reachesFlag(node)) return report;
  const withSecrets = (valid: ViolationReport): ViolationReport => {
    if (valid.violations.length > 0) return valid;
    const left = new OneWayRemover('response', compiler.plainEngine, validation).rewrite(node, data);
    const findings = Array.from(removedPlaces(new Location(data), left), (at) => ({ at, rule: WRITE_ONLY }));
    return findings.length > 0 ? compiler.reporter.report(findings, { request }) : valid;
  };
  return report instanceof Promise ? report.then(withSecrets) : withSecrets(report);
}
