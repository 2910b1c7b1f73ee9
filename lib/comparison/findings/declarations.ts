// Differences in what two schemas declare, which need no example: defaults, and properties that came or went.
import { possibleNodes } from '../../schema/graph/applicators.js';
import type { SchemaNode } from '../../schema/graph/schema-node.js';
import { nonNullNodes } from '../../schema/graph/unions.js';
import { jsonEqual } from '../../schema/json.js';
import type { Channel } from '../proof/channel.js';
import type { Finding } from './finding.js';
import type { SchemaCase } from '../proof/schema-case.js';
import { shown } from './wording.js';

/** A default that changed, came or went. */
export function defaultFindings(
  channel: Channel,
  before: readonly SchemaNode[],
  after: readonly SchemaNode[],
): Finding[] {
  const [old, now] = [before, after].map((nodes) =>
    nodes.flatMap(nonNullNodes).find(({ keywords }) => keywords.default !== undefined),
  );
  const [was, is] = [old?.keywords.default, now?.keywords.default];
  if (jsonEqual(was, is)) return [];
  const owners = [old ?? [], now ?? []].flat();
  if (!old) return [{ text: `default ${shown(is)} is new`, owners, severity: 'safe' }];
  if (!now)
    return [
      { text: `default ${shown(was)} is gone`, owners, severity: channel.isRequest ? 'breaking' : 'safe' },
    ];
  return [{ text: `default went from ${shown(was)} to ${shown(is)}`, owners, severity: 'breaking' }];
}

/** The properties that travel in any of the cases, each with the node that declares it. */
function propertiesOf(channel: Channel, cases: readonly SchemaCase[]): Map<string, SchemaNode> {
  const found = new Map<string, SchemaNode>();
  for (const one of cases) {
    const tests = one.nodes.flatMap((node) => (node.if ? possibleNodes(node.if) : []));
    for (const node of one.describingNodes.filter(
      (other) => one.nodes.includes(other) || !tests.includes(other),
    )) {
      for (const [name, schema] of node.properties ?? []) {
        if (!found.has(name) && !schema.never && !one.below(name).some(channel.isBarred))
          found.set(name, node);
      }
    }
  }
  return found;
}

/** The properties that came or went between cases of an object that stand for each other. */
export function* propertyFindings(
  channel: Channel,
  before: readonly SchemaCase[],
  after: readonly SchemaCase[],
): Generator<Finding> {
  const [old, now] = [propertiesOf(channel, before), propertiesOf(channel, after)];
  for (const [name, owner] of old) {
    if (now.has(name)) continue;
    const below = after.flatMap((one) => one.below(name));
    const at = { name, owners: [owner] };
    if (!channel.isRequest)
      yield {
        ...at,
        text: below.some(channel.isBarred) ? 'became writeOnly' : 'is gone',
        severity: 'breaking',
      };
    else if (below.some(channel.isBarred))
      yield { ...at, text: 'became readOnly, so it is ignored or refused', severity: 'possible' };
    // Where the new schema has a rule for the name, the comparison of that rule tells of it.
    else if (below.length === 0) yield { ...at, text: 'is no longer declared', severity: 'safe' };
  }
  for (const [name, owner] of now) {
    const isTold = channel.isRequest
      ? after.some(({ required }) => required.includes(name))
      : before.some((one) => one.below(name).some(({ never }) => never));
    if (!old.has(name) && !isTold) yield { name, owners: [owner], text: 'is new', severity: 'safe' };
  }
}
