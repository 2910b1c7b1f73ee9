import { SchemaValidator } from 'nestjs-api-kit';

/** Each violation as "pointer keyword". */
export async function faultsOf(schema, data, options = {}) {
  const { violations } = await (await SchemaValidator.create(options)).check(schema, data);
  return violations.map(({ pointer, keyword }) => `${pointer} ${keyword}`.trim());
}

export async function messagesOf(schema, data, options = {}) {
  const { violations } = await (await SchemaValidator.create(options)).check(schema, data);
  return violations.map(({ message }) => message);
}

/** The message with which a schema is refused. */
export const refusalOf = (schema, options) =>
  faultsOf(schema, null, options).then(
    () => 'The schema was accepted.',
    (error) => error.message,
  );
