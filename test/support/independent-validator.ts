import { registerSchema, unregisterSchema, validate } from '@hyperjump/json-schema/draft-2020-12';

let count = 0;

/** A second opinion, from a validator that shares no code with Ajv or the kit. */
export async function independentTest(schema, fragment = '') {
  const uri = `https://independent.invalid/${count++}`;
  registerSchema(schema, uri, 'https://json-schema.org/draft/2020-12/schema');
  const test = await validate(uri + fragment).finally(() => unregisterSchema(uri));
  return (data) => test(data).valid;
}
