import { Validator } from '@seriousme/openapi-schema-validator';
import { expect } from 'vitest';

/** Has an independent validator check a document against OpenAPI's own schema, and follow every reference. */
export async function expectValid(document) {
  const validator = new Validator();
  expect(await validator.validate(JSON.parse(JSON.stringify(document)))).toEqual({ valid: true });
  expect(validator.version).toBe(document.openapi.slice(0, 3));
  return document;
}

export const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
export const bodyOf = (operation, type = 'application/json') => operation.requestBody.content[type].schema;
export const responseOf = (operation, status, type = 'application/json') =>
  operation.responses[status].content[type];
