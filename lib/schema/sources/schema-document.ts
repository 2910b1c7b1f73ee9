import { backtracksExponentially } from '../backtracking.js';
import { type Dialect, isLegacy, knownDraft } from '../lowering/dialect.js';
import { appendPointer, splitPointer, valueAt } from '../json-pointer.js';
import { isList, isObject, type JsonObject } from '../json.js';
import { isSchema, KEYWORDS, ruleFor } from '../lowering/keywords.js';
import { suggest } from '../../options/nearest.js';
import { compilePattern, misreadSyntax, patternProblem } from '../pattern.js';
import { error, type Place, type SchemaFault, type SchemaSource, warning } from '../schema-fault.js';
import { resolveUri } from './schema-sources.js';

/** A schema with an address of its own: a document, or a subschema with an `$id`. */
export interface Resource {
  readonly uri: string;
  readonly pointer: string;
  readonly anchors: Map<string, Site>;
  /** Draft 2019-09's `$recursiveAnchor` is kept here under the empty name. */
  readonly dynamicAnchors: Map<string, Site>;
}

/** One subschema where it is written. */
export interface Site extends Place {
  readonly document: SchemaDocument;
  readonly resource: Resource;
  readonly dialect: Dialect;
  /** The well-formed keywords that count in its dialect, or the boolean that it is. */
  readonly schema: JsonObject | boolean;
}

/** Indexes the subschemas, `$id`s and anchors of one source, and checks each keyword's value. */
export class SchemaDocument {
  readonly faults: SchemaFault[];
  readonly resources = new Map<string, Site>();
  readonly root: Site;
  private readonly sites = new Map<string, Site>();

  constructor(
    readonly source: SchemaSource,
    dialect: Dialect,
  ) {
    this.faults = [...source.faults];
    const resource = { uri: source.uri, pointer: '', anchors: new Map(), dynamicAnchors: new Map() };
    // An OpenAPI document is no schema, but references may lead into it.
    const opaque =
      source.faults.some(({ severity }) => severity === 'error') || valueAt(source.value, ['openapi']);
    this.root = this.scan(opaque ? true : source.value, '', resource, dialect);
    this.resources.set(source.uri, this.root);
  }

  /** Every subschema met so far. */
  allSites(): Site[] {
    return [...this.sites.values()];
  }

  /** The subschema at a pointer, also where that lies under a keyword that the kit does not know. */
  siteAt(pointer: string): Site | undefined {
    const known = this.sites.get(pointer);
    if (known) return known;
    const value = valueAt(this.source.value, splitPointer(pointer));
    if (!isSchema(value)) return undefined;
    let outer = pointer;
    while (!this.sites.has(outer)) outer = outer.slice(0, outer.lastIndexOf('/'));
    const { resource, dialect } = this.sites.get(outer)!;
    return this.scan(value, pointer, resource, dialect);
  }

  private scan(value: unknown, pointer: string, outer: Resource, inherited: Dialect): Site {
    const place = { source: this.source, pointer };
    if (!isSchema(value)) {
      this.faults.push(
        error(
          place,
          'This is not a schema.',
          'Write an object such as { "type": "string" }, or true or false.',
        ),
      );
    }
    const draft =
      isObject(value) && typeof value.$schema === 'string' ? knownDraft(value.$schema) : undefined;
    const dialect = draft ? { draft, validates: true } : inherited;
    const schema = isObject(value) ? this.effectiveKeywords(value, place, dialect) : value !== false;
    const [address, fragment] = (isObject(schema) ? ((schema.$id as string | undefined) ?? '') : '').split(
      '#',
    );
    const uri = address ? resolveUri(address, outer.uri) : undefined;
    const resource: Resource = uri ? { uri, pointer, anchors: new Map(), dynamicAnchors: new Map() } : outer;
    const site: Site = { ...place, document: this, resource, dialect, schema };
    this.sites.set(pointer, site);
    if (uri && !this.resources.has(uri)) this.resources.set(uri, site);
    if (!isObject(schema)) return site;

    if (fragment && !isLegacy(dialect.draft)) {
      this.faults.push(
        error(
          this.at(place, '$id'),
          '"$id" cannot have a fragment in this draft.',
          'Use "$anchor", or declare draft-07 in "$schema".',
        ),
      );
    }
    for (const name of [fragment, schema.$anchor, schema.$dynamicAnchor]) {
      if (name) resource.anchors.set(name as string, site);
    }
    if (schema.$dynamicAnchor) resource.dynamicAnchors.set(schema.$dynamicAnchor as string, site);
    if (schema.$recursiveAnchor && resource.pointer === pointer) resource.dynamicAnchors.set('', site);
    this.checkPatterns(schema, place);

    for (const [name, inner] of Object.entries(schema)) {
      const { holds } = ruleFor(name, inner, dialect.draft) ?? {};
      if (holds === 'schema') this.scan(inner, appendPointer(pointer, name), resource, dialect);
      else if (holds) {
        for (const [key, child] of Object.entries(inner as object)) {
          if (name === 'dependencies' && isList(child)) continue;
          this.scan(child, appendPointer(pointer, name, key), resource, dialect);
        }
      }
    }
    return site;
  }

  private effectiveKeywords(written: JsonObject, place: Place, { draft, validates }: Dialect): JsonObject {
    const refHidesSiblings = isLegacy(draft) && typeof written.$ref === 'string';
    const effective: JsonObject = {};
    for (const [name, value] of Object.entries(written)) {
      const rule = ruleFor(name, value, draft);
      if (name.startsWith('x-')) effective[name] = value;
      else if (!rule) this.faults.push(this.unknownKeyword(name, place, draft));
      else if (!rule.accepts(value)) {
        const found = JSON.stringify(value).replace(/^(.{60}).+/, '$1…');
        this.faults.push(
          error(this.at(place, name), `"${name}" cannot be ${found}.`, `It must be ${rule.expected}.`),
        );
      } else if (refHidesSiblings && (rule.role === 'validation' || rule.role === 'applicator')) {
        const remedy = 'Move the "$ref" into an "allOf", or use draft 2020-12.';
        this.faults.push(
          warning(this.at(place, name), `Draft-07 ignores "${name}" beside a "$ref".`, remedy),
        );
      } else if (!(refHidesSiblings && name === '$id') && (validates || rule.role !== 'validation'))
        effective[name] = value;
    }
    return effective;
  }

  private unknownKeyword(name: string, place: Place, draft: string): SchemaFault {
    const drafts = KEYWORDS.get(name)?.drafts?.filter((other) => other !== 'openapi-3.0');
    return drafts
      ? warning(
          this.at(place, name),
          `Draft ${draft} has no "${name}", so it is ignored.`,
          `Declare draft ${drafts.join(' or ')} in "$schema".`,
        )
      : warning(
          this.at(place, name),
          `Unknown keyword "${name}".`,
          suggest(name, KEYWORDS.keys(), 'Remove it, or start its name with "x-".'),
        );
  }

  private checkPatterns(schema: JsonObject, place: Place): void {
    const patterns = Object.keys(schema.patternProperties ?? {}).map(
      (key) => [key, this.at(place, 'patternProperties', key)] as const,
    );
    if (typeof schema.pattern === 'string') patterns.push([schema.pattern, this.at(place, 'pattern')]);
    for (const [pattern, at] of patterns) {
      const problem = patternProblem(pattern);
      const misread = problem ? undefined : misreadSyntax(pattern);
      if (misread) {
        const remedy = 'Write the pattern in JavaScript syntax that is valid with the "u" flag.';
        this.faults.push(warning(at, `In the pattern ${pattern}, ${misread} is read as plain text.`, remedy));
      }
      if (problem) this.faults.push(error(at, `${problem}.`, 'Write the pattern in JavaScript syntax.'));
      else if (backtracksExponentially(compilePattern(pattern))) {
        const remedy = 'Rewrite it so that a repeated group can match a given text in one way only.';
        this.faults.push(
          warning(
            at,
            `The pattern ${pattern} can backtrack catastrophically: one short value could stall the server.`,
            remedy,
          ),
        );
      }
    }
  }

  private at({ source, pointer }: Place, ...keys: string[]): Place {
    return { source, pointer: appendPointer(pointer, ...keys) };
  }
}
