/* eslint-env jest */
const { HttpException } = require('@nestjs/common');
const { ApiException, SchemaValidator } = require('nestjs-api-kit');

test('the CommonJS build runs on the Nest beside it', async () => {
  expect(new ApiException(400, 'm')).toBeInstanceOf(HttpException);
  expect((await (await SchemaValidator.create()).check({ format: 'email' }, 'x')).valid).toBe(false);
});
