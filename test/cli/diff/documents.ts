import { compareDocuments } from '../../../lib/comparison/compare-documents.js';
import { loadDocument } from '../../../lib/contract/loaded-document.js';

export const string = { type: 'string' };
export const integer = { type: 'integer' };
export const object = (properties, required?, more?) => ({
  type: 'object',
  properties,
  ...(required && { required }),
  ...more,
});
export const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
export const json = (schema) => ({ content: { 'application/json': { schema } } });

export const documentOf = (paths, components = {}, more = {}) => ({
  openapi: '3.1.0',
  info: { title: 'Books', version: '1' },
  paths,
  components,
  ...more,
});

/** A document whose one operation is `POST /books`. */
export const posting = (operation, components?, more?) =>
  documentOf(
    { '/books': { post: { responses: { 204: { description: '' } }, ...operation } } },
    components,
    more,
  );

/** A document that has a schema as the body of a request or of a response. */
export const carrying = (direction, schema, schemas = {}, openapi = '3.1.0') =>
  posting(
    direction === 'request' ? { requestBody: json(schema) } : { responses: { 200: json(schema) } },
    { schemas },
    { openapi },
  );

export async function changesOf(before, after) {
  const load = (document) => loadDocument(JSON.parse(JSON.stringify(document)), { tolerant: true });
  return compareDocuments(await load(before), await load(after));
}

/** Each change as `severity message`. */
export const linesOf = async (before, after) =>
  (await changesOf(before, after)).map(({ severity, message }) => `${severity} ${message}`);

/** The lines of the changes that are not safe. */
export const alarmsOf = async (before, after) =>
  (await linesOf(before, after)).filter((line) => !line.startsWith('safe'));
