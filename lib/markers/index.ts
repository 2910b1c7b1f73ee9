export { Conflict, DomainError, Forbidden, InvalidValue, NotFound, Unauthenticated } from './markers.js';
export { Marked } from './marked.decorator.js';
