import { pascalCase } from '../../openapi/schemas/component-names.js';
import { toRequestSchema } from '../../request/request-schema.js';
import { groupNames, withGroups } from '../../schema/graph/variants.js';
import { forDirection } from '../../shaping/directions.js';
import type { SchemaEntry } from '../project/schema-set.js';
import { withBinaryTypes } from './binary-types.js';
import { methodProperties, requestParts } from './part-types.js';
import { isPartial } from './subjects.js';
import type { TypeGraph } from './type-graph.js';
import type { Property, Type, TypesOptions, View } from './type.js';

/**
 * A schema (`subject`) under one set of groups and one view. Gets its own type unless an earlier form has its shape.
 */
export interface Form {
  readonly subject: SchemaEntry;
  readonly groups: readonly string[];
  readonly view: View;
  readonly suffix: string;
  readonly type: Type;
}

/** The views of a schema with their suffixes, which are those of its OpenAPI components. */
function viewsOf(subject: SchemaEntry, groups: readonly string[], options: TypesOptions): Partial<Record<View, string>> {
  const { node, kind } = subject;
  if (subject.operation && kind !== 'patch') return subject.operation.sends ? { output: '' } : { input: '' };
  if (kind === 'patch') return { patch: '' };
  if (kind === 'method' || kind === 'headers') return { input: '' };
  const inResponses = options.bind || groups.every((name) => options.responseGroups.includes(name));
  if (kind === 'request' || !inResponses) return { input: '', patch: 'Patch' };
  if (groups.length > 0 || isPartial(subject)) return { input: '', patch: 'Patch', output: 'Output' };
  const onlyOutputDiffers = forDirection(node, 'request') === node && forDirection(node, 'response') !== node;
  return onlyOutputDiffers
    ? { patch: '', output: 'Output', input: 'Input' }
    : { output: '', input: 'Input', patch: 'Patch' };
}

function typeOf(subject: SchemaEntry, groups: readonly string[], view: View, graph: TypeGraph, { bind }: TypesOptions): Type {
  const node = withGroups(subject.node, groups);
  const object = (properties: Property[]): Type => graph.add({ kind: 'object', properties });
  if (subject.operation?.sends?.mayBeEmpty) {
    const nothing = graph.add({ kind: 'plain', choices: ['void'] });
    return node.never ? nothing : graph.union([graph.typeOf(forDirection(node, 'response'), view), nothing]);
  }
  switch (subject.kind) {
    case 'schema':
      // Any schema may be a body, through `{ part: 'body' }`.
      return graph.typeOf(
        view === 'output'
          ? forDirection(node, 'response')
          : withBinaryTypes(forDirection(node, 'request'), 'body'),
        view,
      );
    case 'method':
      return object(methodProperties(node, graph));
    case 'headers':
      return requestParts(toRequestSchema(node, 'headers'), view, graph)[0]?.type ?? graph.typeOf(node, view);
    default:
      return object(requestParts(toRequestSchema(node), view, graph, { requiresParams: bind }));
  }
}

/** The forms of a schema: with no group, with each of its groups, and with the combinations that were asked for. */
export function formsOf(subject: SchemaEntry, options: TypesOptions, graph: TypeGraph): Form[] {
  // A method is never called with groups.
  const own = subject.kind === 'method' ? [] : [...groupNames(subject.node)].sort();
  const sets = [[], ...own.map((name) => [name]), ...options.combinations].map((asked) =>
    own.filter((name) => asked.includes(name)),
  );
  return [...new Map(sets.map((groups) => [JSON.stringify(groups), groups])).values()].flatMap((groups) =>
    (Object.entries(viewsOf(subject, groups, options)) as [View, string][]).map(([view, suffix]) => ({
      subject,
      groups,
      view,
      suffix: groups.map(pascalCase).join('') + (isPartial(subject) ? 'Partial' : '') + suffix,
      type: typeOf(subject, groups, view, graph, options),
    })),
  );
}
