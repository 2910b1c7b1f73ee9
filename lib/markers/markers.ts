// Registered symbols, so that the ESM and CommonJS builds agree where a process loads both.

/** Marks an error that says something does not exist. 404 by default. */
export const NotFound: unique symbol = Symbol.for('nestjs-api-kit.NotFound');
export interface NotFound {
  readonly [NotFound]: true;
}

/** Marks an error that says a value breaks a business rule. 422 by default. */
export const InvalidValue: unique symbol = Symbol.for('nestjs-api-kit.InvalidValue');
export interface InvalidValue {
  readonly [InvalidValue]: true;
}

/** Marks an error that says an action clashes with the current state. 409 by default. */
export const Conflict: unique symbol = Symbol.for('nestjs-api-kit.Conflict');
export interface Conflict {
  readonly [Conflict]: true;
}

/** Marks an error that says the caller is unknown. 401 by default. */
export const Unauthenticated: unique symbol = Symbol.for('nestjs-api-kit.Unauthenticated');
export interface Unauthenticated {
  readonly [Unauthenticated]: true;
}

/** Marks an error that says the caller may not do this. 403 by default. */
export const Forbidden: unique symbol = Symbol.for('nestjs-api-kit.Forbidden');
export interface Forbidden {
  readonly [Forbidden]: true;
}

/** Marks any other error that the caller caused. 400 by default, and only when nothing else matches. */
export const DomainError: unique symbol = Symbol.for('nestjs-api-kit.DomainError');
export interface DomainError {
  readonly [DomainError]: true;
}
