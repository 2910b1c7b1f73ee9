import type { Violation } from '../../validation/violation.js';
import type { DocumentSchemas } from '../../contract/document-schemas.js';
import { bodyViolations, isEmpty } from './body-check.js';
import type { Message } from './message.js';
import { parameterViolations } from './parameter-check.js';
import { formDecode, type Pairs, splitPair } from './parameter-styles.js';
import type { OperationMatch } from './path-table.js';

function pairsOf(text: string, separator: string): Pairs {
  return text.split(separator).flatMap((pair) => (pair.trim() ? [splitPair(pair.trim())] : []));
}

export function requestViolations(
  { operation, params }: OperationMatch,
  message: Message,
  schemas: DocumentSchemas,
): Violation[] {
  const cookies = pairsOf(message.headers.get('cookie') ?? '', ';');
  const sent = {
    params: [...params],
    query: pairsOf(message.query, '&').map(([name, value]) => [formDecode(name), value] as const),
    headers: [...message.headers],
    cookies: cookies.map(([name, value]) => [name, value.replace(/^"(.*)"$/s, '$1')] as const),
  };
  const { required, content } = operation.body;
  return [
    ...parameterViolations(operation.parameters, sent, schemas),
    ...(required || !isEmpty(message.body) ? bodyViolations(content, message, schemas) : []),
  ];
}
