import { queryPairs } from '../../request/text/parameter-decoder.js';
import { cookiePairs } from '../../request/text/parameter-styles.js';
import type { Violation } from '../../validation/violation.js';
import type { DocumentSchemas } from '../../contract/document-schemas.js';
import { bodyViolations, isEmpty } from './body-check.js';
import type { Message } from './message.js';
import { parameterViolations } from './parameter-check.js';
import type { OperationMatch } from './path-table.js';

export function requestViolations(
  { operation, params }: OperationMatch,
  message: Message,
  schemas: DocumentSchemas,
): Violation[] {
  const sent = {
    params: [...params],
    query: queryPairs(message.query),
    headers: [...message.headers],
    cookies: cookiePairs(message.headers.get('cookie')),
  };
  return [
    ...parameterViolations(operation.parameters, sent, schemas, message.query),
    ...requestBodyViolations(operation, message, schemas),
  ];
}

function requestBodyViolations(
  { body: { required, content } }: OperationMatch['operation'],
  message: Message,
  schemas: DocumentSchemas,
): Violation[] {
  if (!isEmpty(message.body)) return bodyViolations(content, message, schemas);
  if (!required) return [];
  // A server takes a body of no bytes for none, whatever its type. A caller may leave out one that is not JSON.
  const isMissing = message.body !== undefined && content.length > 0;
  return bodyViolations(content, isMissing ? { ...message, contentType: undefined } : message, schemas);
}
