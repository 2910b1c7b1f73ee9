import { isList, isObject } from '../json.js';
import { type Draft, draftOfOpenApi } from '../lowering/dialect.js';
import type { SchemaSource } from '../schema-fault.js';
import { resolveUri, type SchemaSources } from './schema-sources.js';

/** Every object in a JSON value. */
export function* objectsIn(root: unknown): Generator<Record<string, unknown>> {
  const pending = [root];
  while (pending.length > 0) {
    const value = pending.pop();
    if (isObject(value)) yield value;
    if (typeof value !== 'object' || value === null) continue;
    for (const inner of Object.values(value)) if (typeof inner === 'object') pending.push(inner);
  }
}

/** The file that a reference names by its path. Nothing is asked of the loader. */
export function fileNamed(
  sources: SchemaSources,
  from: SchemaSource,
  reference: string,
): SchemaSource | undefined {
  const [address] = reference.split('#');
  if (!address) return from;
  const uri = resolveUri(address, from.uri);
  return (uri ? sources.at(uri) : undefined) ?? sources.beside(from, address);
}

/** Whether a file has a boolean exclusive limit, or a list in `items` where `draft` allows none. */
export function hasOlderSyntax({ value }: SchemaSource, draft: Draft): boolean {
  if (draft === '04' || draft === 'openapi-3.0') return false;
  for (const { exclusiveMinimum, exclusiveMaximum, items } of objectsIn(value)) {
    if (typeof exclusiveMinimum === 'boolean' || typeof exclusiveMaximum === 'boolean') return true;
    if (draft === '2020-12' && isList(items)) return true;
  }
  return false;
}

/** The files that the OpenAPI documents of an older draft than 2020-12 are split into, each with that draft. */
export function draftsOfParts(sources: SchemaSources): Map<SchemaSource, Draft> {
  const drafts = new Map<SchemaSource, Draft>();
  for (const source of sources.all()) {
    const draft = draftOfOpenApi(source.value);
    if (draft && draft !== '2020-12') drafts.set(source, draft);
  }
  for (const [source, draft] of drafts) {
    for (const { $ref } of objectsIn(source.value)) {
      const part = typeof $ref === 'string' ? fileNamed(sources, source, $ref) : undefined;
      if (part && !drafts.has(part)) drafts.set(part, draft);
    }
  }
  return drafts;
}
