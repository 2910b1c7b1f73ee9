import { inspect } from 'node:util';
import type { Logger } from '@nestjs/common';

/** What the log is told of an error. All of it is safe to write as it is. */
export interface ErrorEntry {
  readonly className: string;
  readonly line: string;
  readonly stack: string;
  readonly fields: Readonly<Record<string, unknown>>;
}

/** An `Error` from which a structured logger reads the class and the fields, and which a text logger prints as the line. */
function errorOf({ className, line, stack, fields }: ErrorEntry): Error {
  const error = Object.assign(new Error(), { name: className, message: line }, fields);
  const hidden = (value: unknown): PropertyDescriptor => ({ value, writable: true, configurable: true });
  return Object.defineProperties(error, {
    // pino takes an error's type from the name of its constructor.
    constructor: hidden(Object.defineProperty(class {}, 'name', { value: className })),
    stack: hidden(stack),
    toString: hidden(() => line),
    [inspect.custom]: hidden(() => line),
  });
}

/** Logs at level `error` with an `Error` as the message, as Nest itself logs a 500. */
export function logErrorObject(logger: Logger, entry: ErrorEntry): void {
  try {
    // Both loggers of nestjs-pino have `contextName`. Neither takes the stack beside an `Error`: `Logger` would show it
    // as the message, and `NativeLogger` shows only the error's stack, so that gets the line, which has the fields.
    const backend = logger.localInstance;
    if (!(backend && 'contextName' in backend)) logger.error(errorOf(entry), entry.stack);
    else if ('callError' in backend) logger.error(entry.line, entry.stack);
    else logger.error(errorOf(entry));
  } catch {
    // A logger of the user's own may take nothing but text.
    logger.error(entry.line, entry.stack);
  }
}
