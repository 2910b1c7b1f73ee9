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
  const { required, content } = operation.body;
  return [
    ...parameterViolations(operation.parameters, sent, schemas, message.query),
    ...(required || !isEmpty(message.body) ? bodyViolations(content, message, schemas) : []),
  ];
}
