// Registered symbols, so that the ESM and CommonJS builds agree where a process loads both.

/** Marks an error that says something does not exist. 404 by default. */
export const NotFound: unique symbol = Symbol.for('nestjs-api-kit.NotFound');
/** An error that carries the `NotFound` marker, for a class to implement. */
export interface NotFound {
  /** The marker, which the status map looks for. */
  readonly [NotFound]: true;
}

/** Marks an error that says a value breaks a business rule. 422 by default. */
export const InvalidValue: unique symbol = Symbol.for('nestjs-api-kit.InvalidValue');
/** An error that carries the `InvalidValue` marker, for a class to implement. */
export interface InvalidValue {
  /** The marker, which the status map looks for. */
  readonly [InvalidValue]: true;
}

/** Marks an error that says an action clashes with the current state. 409 by default. */
export const Conflict: unique symbol = Symbol.for('nestjs-api-kit.Conflict');
/** An error that carries the `Conflict` marker, for a class to implement. */
export interface Conflict {
  /** The marker, which the status map looks for. */
  readonly [Conflict]: true;
}

/** Marks an error that says the caller is unknown. 401 by default. */
export const Unauthenticated: unique symbol = Symbol.for('nestjs-api-kit.Unauthenticated');
/** An error that carries the `Unauthenticated` marker, for a class to implement. */
export interface Unauthenticated {
  /** The marker, which the status map looks for. */
  readonly [Unauthenticated]: true;
}

/** Marks an error that says the caller may not do this. 403 by default. */
export const Forbidden: unique symbol = Symbol.for('nestjs-api-kit.Forbidden');
/** An error that carries the `Forbidden` marker, for a class to implement. */
export interface Forbidden {
  /** The marker, which the status map looks for. */
  readonly [Forbidden]: true;
}

/** Marks any other error that the caller caused. 400 by default, and only when nothing else matches. */
export const DomainError: unique symbol = Symbol.for('nestjs-api-kit.DomainError');
/** An error that carries the `DomainError` marker, for a class to implement. */
export interface DomainError {
  /** The marker, which the status map looks for. */
  readonly [DomainError]: true;
}
