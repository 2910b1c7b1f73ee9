import { HttpException } from '@nestjs/common';
import type { ErrorResolver } from '../../errors/error-resolver.js';
import type { ErrorKind, ErrorRule, ResolvedError } from '../../errors/errors.options.js';
import { OWN_STATUS } from '../../errors/status-map.js';
import { error, SchemaError } from '../../schema/schema-fault.js';
import { ValidationException } from '../../validation/validation.exception.js';
import type { Violation } from '../../validation/violation.js';

/** An error that a route may answer with, resolved by the same rules as at run time. */
export interface ErrorExample {
  readonly name: string;
  /** Such as "Book not found". */
  readonly summary: string;
  readonly resolved: ResolvedError;
}

const EXAMPLE_ID = '00000000-0000-4000-8000-000000000000';

/** `BookNotFoundException` as "Book not found". */
function toSentence(name: string): string {
  const words = name
    .replace(/(?<=.)(Exception|Error)$/, (suffix) => (name === 'DomainError' ? suffix : ''))
    .replace(/(?<=[a-z\d])(?=[A-Z])/g, ' ');
  return words.charAt(0).toUpperCase() + words.slice(1).toLowerCase();
}

function example(
  name: string,
  summary: string,
  sample: unknown,
  rule: ErrorRule,
  resolver: ErrorResolver,
): ErrorExample {
  // A rule's functions need a real error, so the example uses only the rule's constant fields.
  const fixed = Object.fromEntries(
    Object.entries(rule).filter(([, value]) => typeof value !== 'function'),
  ) as unknown as ErrorRule;
  const resolved = resolver.resolve(sample, fixed);
  return { name, summary, resolved: { ...resolved, id: resolved.id && EXAMPLE_ID, trace: undefined } };
}

/** A stand-in for an error of a kind. Only an `HttpException` is constructed, since its constructor sets its status. */
function sampleErrorOf(kind: ErrorKind, message: string): object {
  if (typeof kind === 'symbol') return { [kind]: true, message };
  if (kind === ValidationException) return new ValidationException([]);
  const bare = Object.create(kind.prototype as object, { message: { value: message } }) as object;
  if (!(bare instanceof HttpException)) return bare;
  try {
    const made = new (kind as new () => HttpException)();
    return /\bundefined\b/.test(made.message) ? Object.assign(made, { message, response: message }) : made;
  } catch {
    return bare;
  }
}

/** What `@Throws(kind)` documents: an example per rule that may answer. Throws a `SchemaError` if no rule does. */
export function examplesOf(kind: ErrorKind, resolver: ErrorResolver): ErrorExample[] {
  if (typeof kind !== 'symbol' && typeof kind !== 'function') {
    throw new SchemaError([
      error(
        undefined,
        `@Throws got ${String(kind)}.`,
        'It takes markers and classes; a circular import can leave one undefined.',
      ),
    ]);
  }
  const name = typeof kind === 'symbol' ? (kind.description?.split('.').at(-1) ?? 'Error') : kind.name;
  const summary = toSentence(name);
  const sample = sampleErrorOf(kind, summary);
  const rules: ErrorRule[] = [];
  for (const candidate of resolver.statusMap.candidates(sample)) {
    if (candidate === OWN_STATUS && !Number.isInteger((sample as HttpException).getStatus())) break;
    rules.push(
      candidate === OWN_STATUS ? { status: resolver.ownStatus(sample as HttpException) } : candidate,
    );
    if (!rules.at(-1)!.when) break;
  }
  if (rules.length > 0)
    return rules.map((rule, i) => example(i > 0 ? `${name}${i + 1}` : name, summary, sample, rule, resolver));
  const remedy =
    typeof kind === 'symbol'
      ? 'Add the marker to the statusMap option.'
      : 'A brand written as a field cannot be seen on the class: put @Marked(marker) on it, write @Throws(marker), or add it to statusMap.';
  throw new SchemaError([error(undefined, `@Throws(${name}) resolves to no status.`, remedy)]);
}

export function validationExample(violation: Violation, resolver: ErrorResolver): ErrorExample {
  const sample = new ValidationException([violation]);
  const [first] = resolver.statusMap.candidates(sample).filter((rule) => rule === OWN_STATUS || !rule.when);
  const rule = first === OWN_STATUS || !first ? { status: resolver.validationStatus } : first;
  return example('ValidationError', 'The request breaks its schema', sample, rule, resolver);
}

export function unexpectedExample(resolver: ErrorResolver): ErrorExample {
  return example('Unexpected', 'Any other error', undefined, { status: 500 }, resolver);
}
