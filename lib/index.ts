export * from './markers/index.js';
export { SchemaValidator } from './validation/schema-validator.js';
export { ValidationException } from './validation/validation.exception.js';
