import { join } from 'node:path';
import type { ApiKitOptions } from 'nestjs-api-kit';
import { EntityExistsFilter, EntityUniqueFilter } from 'nestjs-api-kit/typeorm';
import { QueryFailedError } from 'typeorm';

function isUniqueViolation({ driverError }: QueryFailedError<Error & { code?: string }>): boolean {
  return driverError.code === '23505' || driverError.message.includes('UNIQUE constraint failed');
}

export const apiKitOptions: ApiKitOptions = {
  schemasPath: join(__dirname, 'schemas'),
  strict: true,
  filters: { exists: EntityExistsFilter, unique: EntityUniqueFilter },
  // Two requests can pass the `unique` filter at once; the index then refuses the second.
  statusMap: [
    [QueryFailedError, { when: isUniqueViolation, status: 409, message: 'A book with this ISBN exists.' }],
  ],
  // Handlers return entities, and a client gets only what the schemas declare: never a book's cost.
  responses: { undeclared: 'drop' },
  validation: { locale: 'auto' },
  openapi: { version: process.env.OPENAPI_VERSION === '3.0' ? '3.0' : '3.1' },
};
