import { registerSchema, unregisterSchema, validate } from '@hyperjump/json-schema/draft-2020-12';
import { annotate } from '@hyperjump/json-schema/annotations/experimental';
import { annotatedWith } from '@hyperjump/json-schema/annotated-instance/experimental';

const DIALECT = 'https://json-schema.org/draft/2020-12/schema';
let count = 0;

/** A second opinion, from a validator that shares no code with Ajv or the kit. */
export async function independentTest(schema, fragment = '') {
  const uri = `https://independent.invalid/${count++}`;
  registerSchema(schema, uri, DIALECT);
  const test = await validate(uri + fragment).finally(() => unregisterSchema(uri));
  return (data) => test(data).valid;
}

/** Gives the pointers of the values that a keyword annotates, or `undefined` for data that is not valid. */
export async function independentAnnotations(schema) {
  const uri = `https://independent.invalid/${count++}`;
  registerSchema(schema, uri, DIALECT);
  const [test, annotated] = [await validate(uri), await annotate(uri)];
  unregisterSchema(uri);
  return (data, keyword) =>
    test(data).valid
      ? [...annotatedWith(annotated(data), keyword, DIALECT)].map(({ pointer }) => pointer)
      : undefined;
}
