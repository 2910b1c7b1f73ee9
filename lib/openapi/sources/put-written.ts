import type { OpenAPIObject } from '@nestjs/swagger';
import { valueAt } from '../../schema/json-pointer.js';
import { isList, isObject, type JsonObject } from '../../schema/json.js';
import type { Parameter } from '../operations/parameters.js';
import { sameParameter } from '../swagger-metadata.js';
import { WRITTEN, type WrittenOperation } from './written-operation.js';

/** The written operation, with what only the app knows: a version header, a prefix's parameter, `@Throws`. */
function merged(built: JsonObject, { fields, parameters: known, hasOwnTags }: WrittenOperation): JsonObject {
  const { [WRITTEN]: _index, operationId: _id, tags, parameters = [], responses = {}, ...rest } = built;
  const extras = (parameters as Parameter[]).filter(
    (one) => !known.some((other) => sameParameter(one, other)),
  );
  const stated = (fields.responses ?? {}) as JsonObject;
  // @nestjs/swagger gives the route's status a response with no description.
  const further = Object.entries(responses as Record<string, JsonObject>).filter(
    ([key, { description }]) => description && !(key in stated) && !(`${key[0]}XX` in stated),
  );
  return {
    ...fields,
    ...Object.fromEntries(Object.entries(rest).filter(([key, value]) => !(key in fields) && value !== '')),
    ...(hasOwnTags && { tags: fields.tags ?? tags }),
    ...(extras.length > 0 && { parameters: [...((fields.parameters ?? []) as unknown[]), ...extras] }),
    ...(further.length > 0 && { responses: { ...stated, ...Object.fromEntries(further) } }),
  };
}

/** Adds what an operation refers to by name: components, and the descriptions of its tags. The app's own win. */
function addReferred(document: OpenAPIObject, { components, fields, target }: WrittenOperation): void {
  const all = (document.components ??= {}) as Record<string, JsonObject>;
  for (const [section, members] of Object.entries(components)) all[section] = { ...members, ...all[section] };
  const described = valueAt(target.document.files.root.value, ['tags']);
  for (const tag of (isList(described) ? described : []).filter(isObject)) {
    const isUsed = isList(fields.tags) && fields.tags.includes(tag.name);
    if (isUsed && !document.tags?.some(({ name }) => name === tag.name))
      (document.tags ??= []).push(tag as { name: string });
  }
}

/** Gives a copy of a built document in which each operation that implements a written one is that one. */
export function putWritten(document: OpenAPIObject, written: readonly WrittenOperation[]): OpenAPIObject {
  if (written.length === 0) return document;
  const counts = new Map<unknown, number>();
  const items = Object.values(document.paths) as JsonObject[];
  for (const item of [...items, ...items.map((one) => one.additionalOperations).filter(isObject)]) {
    for (const [method, built] of Object.entries(item)) {
      const source = isObject(built) ? written[built[WRITTEN] as number] : undefined;
      if (!source) continue;
      const operation = (item[method] = merged(built as JsonObject, source));
      addReferred(document, source);
      // A route with several paths or versions shows its operation several times, and an id must be unique.
      const id = source.target.operation.operationId;
      const count = (counts.get(id) ?? 0) + 1;
      counts.set(id, count);
      if (id !== undefined && count > 1) operation.operationId = `${id}_${count}`;
    }
  }
  // The copies share their plain data with the parsed files.
  return JSON.parse(JSON.stringify(document)) as OpenAPIObject;
}
