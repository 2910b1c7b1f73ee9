import { inspect } from 'node:util';
import { Logger } from '@nestjs/common';
import { type HttpRequest, pathOf } from '../nest/http-objects.js';
import { isObject } from '../schema/json.js';
import type { ErrorRule, ErrorTrace, ResolvedError } from './errors.options.js';
import { errorChain, traceOf } from './trace.js';

const logger = new Logger('ApiKit');

/** Escapes line breaks and terminal codes, so that a client's text cannot forge a log line. */
function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, (character) =>
    character === '\n' ? '\\n' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

const headline = (trace: ErrorTrace): string => oneLine(`${trace.class}: ${trace.message}`);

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
  const line = `${oneLine(prefix)} ${headline(trace)}${contextOf(error)}`;
  const stack = [trace, ...(trace.causes ?? [])]
    .map((link) => [headline(link), ...link.stack.map(oneLine)].join('\n    '))
    .join('\nCaused by: ');
  // Of the logger's methods, only `error` takes the stack as an argument of its own.
  if (level === 'error') logger.error(line, stack);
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
