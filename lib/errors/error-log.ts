import { inspect } from 'node:util';
import { Logger } from '@nestjs/common';
import { type HttpRequest, pathOf } from '../nest/http-objects.js';
import { logErrorObject } from '../nest/error-logging.js';
import { isObject, type JsonObject } from '../schema/json.js';
import type { ErrorRule, ErrorTrace, ResolvedError } from './errors.options.js';
import { errorChain, traceOf } from './trace.js';

const logger = new Logger('ApiKit');

/** Escapes line breaks and terminal codes, so that a client's text cannot forge a log line. */
function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, (character) =>
    character === '\n' ? '\\n' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

const MAX_FIELD_LENGTH = 1000;
/** Logged in another way, or a member of every error. */
const isReserved = (name: string): boolean =>
  name !== 'name' && (name in Error.prototype || ['stack', 'cause', 'context'].includes(name));

/** An error's own scalar fields, such as `code`. Nested objects stay out, since they often hold tokens. */
function fieldsOf(error: unknown): JsonObject {
  const fields: JsonObject = {};
  try {
    if (!isObject(error) || typeof error.message !== 'string') return fields;
    for (const name of Object.keys(error).filter((key) => !isReserved(key))) {
      const value: unknown = Object.getOwnPropertyDescriptor(error, name)?.value;
      if (typeof value === 'number' || typeof value === 'boolean' || value === null)
        fields[oneLine(name)] = value;
      else if (typeof value === 'string' || typeof value === 'bigint') {
        const text = String(value);
        fields[oneLine(name)] = oneLine(
          text.length > MAX_FIELD_LENGTH ? `${text.slice(0, MAX_FIELD_LENGTH)}…` : text,
        );
      }
    }
  } catch {
    // A proxy may refuse to be read. The error is logged with the fields found so far.
  }
  return fields;
}

const headline = (trace: ErrorTrace): string => oneLine(`${trace.class}: ${trace.message}`);

/** The fields of an error, as text for its line. A `name` that repeats the class is left out. */
function fieldsText(trace: ErrorTrace, error: unknown): string {
  const fields = fieldsOf(error);
  if (fields.name === trace.class) delete fields.name;
  return Object.keys(fields).length > 0
    ? ` ${inspect(fields, { compact: true, breakLength: Infinity })}`
    : '';
}

/** The `context` property of the error or of its nearest cause that has one, as text for the log line. */
function contextOf(error: unknown): string {
  try {
    const holder = errorChain(error).find((link) => isObject(link) && link.context !== undefined) as
      { context: unknown } | undefined;
    return holder
      ? ` context: ${oneLine(inspect(holder.context, { depth: 4, compact: true, breakLength: Infinity }))}`
      : '';
  } catch {
    return ' context: unreadable';
  }
}

function write(level: Exclude<ErrorRule['log'], false | undefined>, prefix: string, error: unknown): void {
  const trace = traceOf(error);
  const causes = trace.causes ? errorChain(error).slice(1) : [];
  const line = `${oneLine(prefix)} ${headline(trace)}${fieldsText(trace, error)}${contextOf(error)}`;
  const stack = [trace, ...(trace.causes ?? [])]
    .map((link, i) => {
      const head = i === 0 ? headline(link) : headline(link) + fieldsText(link, causes[i - 1]);
      return [head, ...link.stack.map(oneLine)].join('\n    ');
    })
    .join('\nCaused by: ');
  // Of the logger's methods, only `error` takes the stack as an argument of its own.
  if (level === 'error')
    logErrorObject(logger, { className: oneLine(trace.class), line, stack, fields: fieldsOf(error) });
  else logger[level](level === 'fatal' || trace.causes ? `${line}\n${stack}` : line);
}

export function logError(
  level: Exclude<ErrorRule['log'], false | undefined>,
  resolved: ResolvedError,
  request: HttpRequest,
): void {
  write(
    level,
    `${request.method} ${pathOf(request)} ${resolved.status}${resolved.id ? ` [${resolved.id}]` : ''}`,
    resolved.error,
  );
}

/** Logs that the user's own rule, hook or renderer failed. */
export function logFailure(what: string, cause: unknown): void {
  write('error', `${what} failed.`, cause);
}

/** Logs a fault that changes no response. */
export function logWarning(request: HttpRequest, error: unknown): void {
  write('warn', `${request.method} ${pathOf(request)}`, error);
}
