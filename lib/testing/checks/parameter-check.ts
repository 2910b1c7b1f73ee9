import type { DocumentSchemas } from '../../contract/document-schemas.js';
import type { Parameter } from '../../contract/operation.js';
import { EMPTY, fieldOf, Miswritten, ParameterDecoder } from '../../request/text/parameter-decoder.js';
import { ABSENT, type Pairs } from '../../request/text/parameter-styles.js';
import type { TextLimits } from '../../request/text/sent-text.js';
import type { Violation } from '../../validation/violation.js';
import { violationOf, within } from './violations.js';

class UnreadableText extends Error {}

export const limitsOf = (maxDepth: number): TextLimits => ({
  maxDepth,
  tooDeep: () => new UnreadableText(`is nested deeper than the limit of ${maxDepth} levels`),
  malformed: () => new UnreadableText('is not valid percent-encoded UTF-8'),
});

/** @param query The query string as it was sent. */
export function parameterViolations(
  parameters: readonly Parameter[],
  sent: Partial<Record<Parameter['part'], Pairs>>,
  schemas: DocumentSchemas,
  query = '',
): Violation[] {
  const { plainEngine, settings } = schemas.compiler;
  const decoder = new ParameterDecoder(plainEngine, limitsOf(settings.maxDepth), true);
  return parameters.flatMap((parameter) => {
    const node = parameter.schema && schemas.nodeOf(parameter.schema);
    const field = fieldOf(parameter, node, parameters);
    const { part, name, style, plan } = field;
    let value: unknown;
    try {
      value = decoder.read(field, sent[part] ?? [], query);
    } catch (cause) {
      if (!(cause instanceof UnreadableText)) throw cause;
      value = new Miswritten('style', cause.message);
    }
    if (value === ABSENT) return parameter.required ? violationOf(part, name, 'required', 'is required') : [];
    if (value instanceof Miswritten) return value.at(part, name);
    // Content such as XML is not parsed, so a schema of its structure cannot be checked.
    const isUnparsed = style === 'text' && (plan.types.has('object') || plan.types.has('array'));
    return !node || value === EMPTY || isUnparsed ? [] : within(part, name, schemas.violations(node, value));
  });
}
