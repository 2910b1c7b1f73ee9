import { parseSize } from '../byte-size.js';
import { isList, type JsonObject, type JsonType } from '../json.js';
import { KEYWORDS } from './keywords.js';
import {
  type AuthorMessages,
  childrenOf,
  type FileRule,
  type FilterUse,
  IN_PLACE_SLOTS,
  type Keywords,
  type SchemaNode,
} from '../graph/schema-node.js';

/** The size limit of a `$file` that states none. */
export const DEFAULT_FILE_SIZE = 10 * 1024 * 1024;

type WrittenMessages = string | AuthorMessages;
type WrittenFilter = string | { $func: string; $vars?: JsonObject; $error?: WrittenMessages };

const messagesOf = (written: WrittenMessages): AuthorMessages =>
  typeof written === 'string' ? { '*': written } : written;

function filterUse(written: WrittenFilter): FilterUse {
  if (typeof written === 'string') return { name: written, vars: {} };
  const messages = messagesOf(written.$error ?? {});
  return {
    name: written.$func,
    vars: written.$vars ?? {},
    message: messages[written.$func] ?? messages['*'],
  };
}

function fileRule({ maxSize, mimeTypes, storage }: JsonObject): FileRule {
  return {
    maxSize: parseSize(maxSize) ?? DEFAULT_FILE_SIZE,
    mimeTypes: (mimeTypes as string[] | undefined)?.map((type) => type.toLowerCase()),
    storage: storage === 'disk' ? 'disk' : 'memory',
  };
}

/** The keywords that identify a schema, hold subschemas, or are lowered by a step of their own. */
const NOT_KEPT = new Set([
  ...[...KEYWORDS].filter(([, { role, holds }]) => role === 'core' || holds).map(([name]) => name),
  'nullable',
  'discriminator',
  '$partial',
]);

/** Whether `lowerKeywords` and `lowerFile` are all that a schema needs. Most schemas are of that kind. */
export const needsNoLinking = (schema: JsonObject): boolean =>
  Object.keys(schema).every((name) => !NOT_KEPT.has(name));

/** Draft-04 and OpenAPI 3.0 make a limit exclusive with a flag beside it. */
function lowerExclusiveFlag(
  keywords: Keywords,
  exclusive: 'exclusiveMinimum' | 'exclusiveMaximum',
  inclusive: 'minimum' | 'maximum',
): void {
  const flag: unknown = keywords[exclusive];
  if (typeof flag !== 'boolean') return;
  delete keywords[exclusive];
  if (!flag || keywords[inclusive] === undefined) return;
  keywords[exclusive] = keywords[inclusive];
  delete keywords[inclusive];
}

/** The keywords of a schema that hold no subschema, each in its one 2020-12 form. */
export function lowerKeywords(schema: JsonObject): Keywords {
  const keywords: Keywords = {};
  for (const name of Object.keys(schema))
    if (!NOT_KEPT.has(name)) keywords[name as `x-${string}`] = schema[name];
  if (schema.type) keywords.type = (isList(schema.type) ? [...schema.type] : [schema.type]) as JsonType[];
  if (schema.$error) keywords.$error = messagesOf(schema.$error as WrittenMessages);
  else if ('$error' in keywords) delete keywords.$error;
  if (schema.$filters !== undefined)
    keywords.$filters = ([schema.$filters].flat() as WrittenFilter[]).map(filterUse);
  if (schema.$normalize) keywords.$normalize = [schema.$normalize].flat() as Keywords['$normalize'];
  if (schema.$file) keywords.$file = fileRule(schema.$file as JsonObject);

  lowerExclusiveFlag(keywords, 'exclusiveMinimum', 'minimum');
  lowerExclusiveFlag(keywords, 'exclusiveMaximum', 'maximum');
  if (!schema.dependencies) return keywords;
  const dependent = Object.entries(schema.dependencies).filter(([, value]) => isList(value));
  if (dependent.length > 0)
    keywords.dependentRequired = { ...Object.fromEntries(dependent), ...keywords.dependentRequired };
  return keywords;
}

/** A file has no JSON type, though authors write `"type": "string"` for it; on a list, `$file` means its items. */
export function lowerFile(node: SchemaNode): void {
  if (!node.keywords.$file) return;
  const { $file, type, format: _format, ...rest } = node.keywords;
  if (!type?.includes('array')) node.keywords = { ...rest, $file };
  else {
    node.keywords = { ...rest, type };
    node.items = { place: node.place, keywords: { $file } };
  }
}

/** Makes a node accept `null`: in its `type` where that is enough, else as a second branch. Gives the node with the rules. */
export function lowerNullable(node: SchemaNode): SchemaNode {
  const { keywords, place } = node;
  if (
    childrenOf(node, (slot) => IN_PLACE_SLOTS.has(slot)).length === 0 &&
    keywords.const === undefined &&
    !keywords.$file
  ) {
    if (keywords.type && !keywords.type.includes('null')) keywords.type = [...keywords.type, 'null'];
    if (keywords.enum && !keywords.enum.includes(null)) keywords.enum = [...keywords.enum, null];
    return node;
  }
  const staysOutside = ([name]: [string, unknown]): boolean =>
    !name.startsWith('content') &&
    name !== '$file' &&
    !['validation', 'applicator'].includes(KEYWORDS.get(name)?.role ?? '');
  const entries = Object.entries(keywords);
  const inner = { ...node, keywords: Object.fromEntries(entries.filter((entry) => !staysOutside(entry))) };
  for (const key of Object.keys(node)) if (key !== 'place') Reflect.deleteProperty(node, key);
  node.keywords = Object.fromEntries(entries.filter(staysOutside));
  node.anyOf = [inner, { place, keywords: { type: ['null'] } }];
  return inner;
}
