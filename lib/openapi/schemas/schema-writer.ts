import { type JsonObject, setOwn } from '../../schema/json.js';
import { KEYWORDS } from '../../schema/lowering/keywords.js';
import { type Place, type SchemaFault, warning } from '../../schema/schema-fault.js';
import {
  activeChildrenOf,
  LIST_SLOTS,
  MAP_SLOTS,
  type SchemaNode,
  SINGLE_SLOTS,
} from '../../schema/graph/schema-node.js';
import { nameComponents } from './component-names.js';
import { BEYOND_3_0, downgrade } from './downgrade.js';
import { relocateExtensions, relocator } from './extension-references.js';
import { descriptionOf } from './keyword-notes.js';

export type OpenApiVersion = '3.0' | '3.1';

const isBlank = (node: SchemaNode): boolean =>
  !node.never && Object.keys(node.keywords).length === 0 && activeChildrenOf(node).length === 0;
/** A reference to one plain property of another schema, such as `book.json#/properties/title`, needs no name. */
const isWrittenInPlace = (target: SchemaNode): boolean =>
  target.variant?.contextual === true ||
  (/\/properties\/[^/]+$/.test(target.place.pointer) &&
    !target.recursive &&
    activeChildrenOf(target).every((child) => child === target.ref));
const isBareReference = (node: SchemaNode): boolean =>
  node.ref !== undefined && !isWrittenInPlace(node.ref) && activeChildrenOf(node).length === 1;
const isAnonymous = ({ place, recursive }: SchemaNode): boolean =>
  place.source.anonymous === true && place.pointer === '' && !recursive;

/** Whether a property is `readOnly` in a request's schema, or `writeOnly` in a response's. */
function isLeftOut(parent: SchemaNode, property: SchemaNode): boolean {
  const { direction } = parent.variant ?? {};
  return direction === 'response'
    ? property.never === true && property.keywords.writeOnly === true
    : direction === 'request' && property.keywords.readOnly === true;
}

/** Moves `contains` under two `not`s, where it demands the same but evaluates no item, as before draft 2020-12. */
function hideContains(schema: JsonObject): void {
  const moved = Object.entries(schema).filter(([name]) => /^(min|max)?contains$/i.test(name));
  for (const [name] of moved) delete schema[name];
  schema.allOf = [
    ...((schema.allOf as unknown[] | undefined) ?? []),
    { not: { not: Object.fromEntries(moved) } },
  ];
}

/** Writes schema nodes as OpenAPI schemas. A referenced node becomes a component, which `finish` names. */
export class SchemaWriter {
  readonly warnings: SchemaFault[] = [];
  /** For each component, the callbacks that fill in its `$ref`s once it has a name. */
  private readonly components = new Map<SchemaNode, ((ref: string) => void)[]>();
  private readonly readOnlyOmitted: { properties: JsonObject; name: string }[] = [];
  private readonly legacyContains: JsonObject[] = [];
  /** The written schemas that have `x-…` keywords, each with where it comes from. */
  private readonly extended = new Map<JsonObject, Place>();
  private hasUnevaluated = false;
  private hasUnevaluatedItems = false;
  /** The anonymous schemas being written in place. One that is met again inside itself needs a name after all. */
  private readonly inlined = new Set<SchemaNode>();
  /** The components referred to during the current `tracking` call. */
  private uses = new Set<SchemaNode>();

  constructor(readonly version: OpenApiVersion) {}

  /** Runs `write`, and tells which components it referred to directly. */
  tracking<T>(write: () => T): { result: T; uses: Set<SchemaNode> } {
    const uses = (this.uses = new Set());
    return { result: write(), uses };
  }

  /** Writes a reference for a schema from a file, and the whole schema where it was given as a value. */
  referenceOrInline(node: SchemaNode): JsonObject {
    if (!isAnonymous(node) || this.inlined.has(node)) return this.reference(node);
    this.inlined.add(node);
    const schema = this.write(node);
    this.inlined.delete(node);
    return schema;
  }

  reference(node: SchemaNode): JsonObject {
    const schema = { $ref: '' };
    this.refer(node, (ref) => (schema.$ref = ref));
    return schema;
  }

  write(node: SchemaNode): JsonObject {
    if (node.never || node.keywords.enum?.length === 0) return { not: {} };
    const schema = this.keywordsOf(node);
    const expressible = (slot: string): boolean =>
      this.version === '3.1' || !(BEYOND_3_0 as readonly string[]).includes(slot);

    for (const slot of SINGLE_SLOTS) {
      const child = node[slot];
      if (!child || slot === 'ref' || !expressible(slot)) continue;
      const asBoolean =
        slot === 'additionalProperties' ||
        slot.startsWith('unevaluated') ||
        (slot === 'items' && node.prefixItems);
      // 3.0 lacks `prefixItems` and `patternProperties`. Without those, `items` and `additionalProperties` would apply
      // to too much, so they are left out as well.
      if (
        this.version === '3.0' &&
        ((slot === 'items' && node.prefixItems) ||
          (slot === 'additionalProperties' && node.patternProperties))
      )
        continue;
      schema[slot] = asBoolean && (child.never ?? isBlank(child)) ? !child.never : this.write(child);
    }
    for (const slot of LIST_SLOTS)
      if (node[slot] && expressible(slot)) schema[slot] = node[slot].map((child) => this.write(child));
    for (const slot of MAP_SLOTS)
      if (node[slot] && slot !== 'groups' && expressible(slot)) schema[slot] = this.writeMap(node, slot);
    this.hasUnevaluated ||= node.unevaluatedProperties !== undefined;
    this.hasUnevaluatedItems ||= node.unevaluatedItems !== undefined;
    this.writeDiscriminator(node, schema);
    if (this.version === '3.0') this.downgrade(node, schema);
    const result = node.ref ? this.withReference(schema, node.ref) : schema;
    if (node.legacyContains && result.contains) this.legacyContains.push(result);
    if (Object.keys(node.keywords).some((name) => name.startsWith('x-')))
      this.extended.set(result, node.place);
    return result;
  }

  /** Writes the components, names them and fills in every reference. */
  finish(
    reserved: ReadonlySet<string>,
    home = '#/components/schemas/',
  ): Map<SchemaNode, { name: string; schema: JsonObject; uses: Set<SchemaNode> }> {
    const written = new Map<SchemaNode, { result: JsonObject; uses: Set<SchemaNode> }>();
    for (const node of this.components.keys())
      written.set(
        node,
        this.tracking(() => this.write(node)),
      );
    // The server accepts and drops a readOnly property. Unless the property is listed, `unevaluatedProperties` forbids
    // it.
    if (this.hasUnevaluated)
      for (const { properties, name } of this.readOnlyOmitted) setOwn(properties, name, { readOnly: true });
    if (this.hasUnevaluatedItems) this.legacyContains.forEach(hideContains);
    const names = nameComponents(this.components.keys(), reserved);
    for (const [node, setters] of this.components) for (const set of setters) set(home + names.get(node));
    const relocate = relocator(
      [...names].map(([{ place }, name]) => [place, name]),
      reserved,
      home,
    );
    for (const [schema, place] of this.extended) relocateExtensions(schema, place, relocate);
    return new Map(
      [...written].map(([node, { result, uses }]) => [
        node,
        { name: names.get(node)!, schema: result, uses },
      ]),
    );
  }

  private refer(node: SchemaNode, set: (ref: string) => void): void {
    if (!this.components.has(node)) this.components.set(node, []);
    this.components.get(node)!.push(set);
    this.uses.add(node);
  }

  private keywordsOf({ keywords }: SchemaNode): JsonObject {
    const {
      $filters: _filters,
      $error: _error,
      $style: _style,
      $normalize: _normalize,
      $file,
      type,
      required,
      title,
      description: _text,
      ...rest
    } = keywords;
    const description = descriptionOf(keywords);
    return {
      ...(title !== undefined && { title }),
      ...(description !== undefined && { description }),
      ...(type && { type: type.length === 1 ? type[0] : [...type] }),
      ...($file && { type: 'string', format: 'binary' }),
      ...(required?.length && { required: [...required] }),
      ...(JSON.parse(JSON.stringify(rest)) as JsonObject),
    };
  }

  private writeMap(
    node: SchemaNode,
    slot: 'properties' | 'patternProperties' | 'dependentSchemas',
  ): JsonObject {
    const map: JsonObject = {};
    for (const [name, child] of node[slot]!) {
      const leftOut = slot === 'properties' && isLeftOut(node, child);
      if (!leftOut || (!child.never && node.additionalProperties)) setOwn(map, name, this.write(child));
      else if (!child.never) this.readOnlyOmitted.push({ properties: map, name });
    }
    return map;
  }

  /**
   * A discriminator is only a hint for tools and can point only at components, so it is left out for inline
   * branches.
   */
  private writeDiscriminator(node: SchemaNode, schema: JsonObject): void {
    const branches = node.oneOf ?? node.anyOf;
    if (!node.discriminator || !branches?.every(isBareReference)) return;
    const mapping: JsonObject = {};
    for (const [tag, index] of node.discriminator.branches)
      this.refer(branches[index]!.ref!, (ref) => setOwn(mapping, tag, ref));
    schema.discriminator = { propertyName: node.discriminator.propertyName, mapping };
  }

  private withReference(schema: JsonObject, target: SchemaNode): JsonObject {
    const inline = isWrittenInPlace(target);
    if (Object.keys(schema).length === 0) return inline ? this.write(target) : this.referenceOrInline(target);
    // 3.0 ignores whatever stands beside a $ref, and client generators for 3.1 ignore all but annotations there.
    if (
      inline ||
      this.version === '3.0' ||
      Object.keys(schema).some((name) => KEYWORDS.get(name)?.role !== 'note')
    ) {
      return {
        ...schema,
        allOf: [
          inline ? this.write(target) : this.reference(target),
          ...((schema.allOf as unknown[] | undefined) ?? []),
        ],
      };
    }
    return Object.assign(this.reference(target), schema);
  }

  private downgrade(node: SchemaNode, schema: JsonObject): void {
    const lost = BEYOND_3_0.filter((name) => name in node || name in node.keywords);
    for (const name of lost) delete schema[name];
    if (lost.length > 0) {
      const message = `OpenAPI 3.0 cannot express "${lost.join('", "')}", so the document differs from the server here.`;
      this.warnings.push(warning(node.place, message, 'Use OpenAPI 3.1, or say it in the description.'));
    }
    downgrade(schema);
  }
}
