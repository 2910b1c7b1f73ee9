import type { Violation } from '../../validation/violation.js';
import type { DocumentSchemas } from '../../contract/document-schemas.js';
import { documentedStatus, type Operation } from '../../contract/operation.js';
import { bodyViolations } from './body-check.js';
import type { Message } from './message.js';
import { parameterViolations } from './parameter-check.js';
import { undocumented } from './violations.js';

function undocumentedStatus({ responses }: Operation, status: number): Violation {
  const keys = [...responses.keys()];
  // A status of the same class is always nearer: for 499, suggest 422 rather than 500.
  const distance = (key: string): number =>
    Math.abs(Number(key.replace('XX', '00')) - status) + (key[0] === String(status)[0] ? 0 : 1000);
  const [closest] = keys.toSorted((a, b) => distance(a) - distance(b));
  const advice = closest
    ? `The nearest is ${closest}; the operation has ${keys.join(', ')}.`
    : 'The operation has no responses.';
  return undocumented('status', `The status ${status} is not documented. ${advice}`);
}

export function responseViolations(
  operation: Operation,
  status: number,
  message: Message,
  schemas: DocumentSchemas,
): Violation[] {
  const key = documentedStatus(operation.responses, status);
  if (key === undefined) return [undocumentedStatus(operation, status)];
  const { headers, content } = operation.responses.get(key)!;
  // HTTP forbids a body in these responses, whatever content the document gives them.
  const bodiless = message.method === 'HEAD' || status < 200 || [204, 205, 304].includes(status);
  return [
    ...parameterViolations(headers, { headers: [...message.headers] }, schemas),
    ...bodyViolations(bodiless ? [] : content, bodiless ? { ...message, contentType: '' } : message, schemas),
  ];
}
