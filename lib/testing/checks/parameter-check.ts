import { textPlan } from '../../request/text/text-plan.js';
import type { Violation } from '../../validation/violation.js';
import type { DocumentSchemas } from '../../contract/document-schemas.js';
import type { Parameter } from '../../contract/operation.js';
import { ABSENT, type Pairs, piecesOf } from './parameter-styles.js';
import { toTypedValue } from './typed-text.js';
import { violationOf, within } from './violations.js';

export function parameterViolations(
  parameters: readonly Parameter[],
  sent: Partial<Record<Parameter['part'], Pairs>>,
  schemas: DocumentSchemas,
): Violation[] {
  return parameters.flatMap((parameter) => {
    const { part, style, explode, schema } = parameter;
    const name = part === 'headers' ? parameter.name.toLowerCase() : parameter.name;
    const node = schema && schemas.nodeOf(schema);
    const plan = textPlan(node);
    const others = parameters.flatMap((other) =>
      other !== parameter && other.part === part ? other.name : [],
    );
    const pieces = piecesOf(parameter, plan, sent[part] ?? [], others);

    if (pieces === ABSENT)
      return parameter.required ? violationOf(part, name, 'required', 'is required') : [];
    if (pieces === undefined)
      return violationOf(
        part,
        name,
        'style',
        `must be written in the style ${style} with explode: ${explode}`,
      );
    if (!node || style === 'text' || (pieces === '' && parameter.allowsEmpty)) return [];
    let value: unknown;
    if (style !== 'json') value = toTypedValue(pieces, plan, schemas);
    else {
      try {
        value = JSON.parse(typeof pieces === 'string' ? pieces : '');
      } catch {
        return violationOf(part, name, 'json', 'must be one valid JSON value');
      }
    }
    return within(part, name, schemas.violations(node, value));
  });
}
