import { certainNodes, isRequired, propertySchemas } from '../schema/graph/applicators.js';
import { activeChildrenOf, type SchemaNode } from '../schema/graph/schema-node.js';
import { appendPointer } from '../schema/json-pointer.js';
import { type SchemaFault, warning } from '../schema/schema-fault.js';
import type { Engine } from '../validation/engine/engine.js';
import { Verdicts } from '../validation/engine/verdicts.js';
import { defaultSite, hasDefaults } from './defaults.js';
import { Shaper } from './shaper.js';

/** A property's default as a handler would get it, or `undefined` where it breaks the property's schemas. */
export function usableDefault(site: SchemaNode, schemas: readonly SchemaNode[], engine: Engine): unknown {
  return new Shaper(schemas).completed(site, { engine, verdicts: new Verdicts(), drops: false, fills: true });
}

function adviceOn(object: SchemaNode, name: string, site: SchemaNode, engine: Engine): SchemaFault[] {
  const place = { source: site.place.source, pointer: appendPointer(site.place.pointer, 'default') };
  const schemas = certainNodes(object).flatMap((node) => propertySchemas(node, name));
  if (usableDefault(site, schemas, engine) === undefined)
    return [
      warning(
        place,
        `The default of "${name}" breaks its schema, so it is never filled in.`,
        'Correct the default or the schema.',
      ),
    ];
  if (!isRequired(object, name)) return [];
  const message = `"${name}" is required, so a request never gets its default.`;
  return [warning(place, message, 'Take it out of "required", or remove the default.')];
}

/** The defaults in request schemas that can never be used. */
export function unusableDefaults(roots: readonly SchemaNode[], engine: Engine): SchemaFault[] {
  const faults: SchemaFault[] = [];
  const nodes = new Set(roots.filter(hasDefaults));
  /** Objects that are themselves a default get the defaults of their required properties. */
  const filledWhole = new Set<SchemaNode>();
  for (const node of nodes) {
    for (const child of activeChildrenOf(node))
      if (child !== node.if && child !== node.not && hasDefaults(child)) nodes.add(child);
    if (defaultSite(node)) for (const part of certainNodes(node)) filledWhole.add(part);
  }
  for (const node of nodes) {
    for (const [name, property] of certainNodes(node).flatMap(({ properties }) => [...(properties ?? [])])) {
      const site = defaultSite(property);
      if (site && !(filledWhole.has(node) && isRequired(node, name)))
        faults.push(...adviceOn(node, name, site, engine));
    }
  }
  return faults;
}
