/* eslint-env jest */
import { HttpException } from '@nestjs/common';
import { ApiException, SchemaValidator } from 'nestjs-api-kit';

test('the ESM build runs on the Nest beside it', async () => {
  expect(new ApiException(400, 'm')).toBeInstanceOf(HttpException);
  expect((await (await SchemaValidator.create()).check({ format: 'email' }, 'x')).valid).toBe(false);
});
