import { withoutStack } from '../nest/without-stack.js';
import { certainNodes } from '../schema/graph/applicators.js';
import type { JsonObject } from '../schema/json.js';
import type { SchemaNode } from '../schema/graph/schema-node.js';
import { isConditional } from '../validation/engine/applying.js';
import type { CompiledSchema } from '../validation/compiled-schema.js';
import { Verdicts } from '../validation/engine/engine.js';
import type { Finding } from '../validation/explanation/outcome.js';
import type { SchemaCompiler } from '../validation/schema-compiler.js';
import { ValidationException } from '../validation/validation.exception.js';
import type { RequestPart, ViolationReport } from '../validation/violation.js';
import { PARTS } from './request-schema.js';
import { Shaper } from '../shaping/shaper.js';

/** The parts of one request. An undeclared part is empty; an optional body that was not sent is `undefined`. */
export type Payload = Record<Exclude<RequestPart, 'body'>, JsonObject> & { body: unknown };

export function validationFailure(
  { violations, truncated, headers }: ViolationReport,
  status: number,
): ValidationException {
  return withoutStack(() => new ValidationException(violations, { truncated, headers, status }));
}

/** Whether a request schema looks only at the parts that it names, so that the whole payload can be validated as it is. */
function ignoresOtherParts(root: SchemaNode): boolean {
  const looksAtAll = ({ keywords, ...node }: SchemaNode): unknown =>
    node.additionalProperties ??
    node.patternProperties ??
    node.unevaluatedProperties ??
    node.propertyNames ??
    node.not ??
    keywords.minProperties ??
    keywords.maxProperties ??
    keywords.const ??
    keywords.enum;
  return !isConditional(root) && certainNodes(root).every((node) => looksAtAll(node) === undefined);
}

/** Validates the declared parts of a payload and, when they are valid, shapes them in place. */
export class PayloadCheck {
  private readonly compiled: CompiledSchema;
  private readonly shaper: Shaper;
  private readonly takesPayload: boolean;
  private readonly has: Partial<Record<RequestPart, boolean>>;

  constructor(
    private readonly root: SchemaNode,
    private readonly declared: readonly RequestPart[],
    private readonly compiler: SchemaCompiler,
    /** Given where `params` allows no extras: only these are validated, so that the route's other parameters pass. */
    private readonly paramNames?: ReadonlySet<string>,
  ) {
    this.compiled = compiler.compile(root);
    this.shaper = new Shaper([root]);
    this.takesPayload = !paramNames && ignoresOtherParts(root);
    this.has = Object.fromEntries(PARTS.map((part) => [part, declared.includes(part)]));
  }

  /** Gives the report of an invalid payload; a promise only when a filter has to run. */
  run(
    payload: Payload,
    request: { method: string },
  ): ViolationReport | undefined | Promise<ViolationReport | undefined> {
    const data = this.takesPayload ? payload : this.declaredParts(payload);
    const verdicts = new Verdicts();
    const found = this.compiled.findings(data, { root: payload, request }, verdicts);
    return found instanceof Promise
      ? found.then((findings) => this.conclude(findings, data, payload, request, verdicts))
      : this.conclude(found, data, payload, request, verdicts);
  }

  private declaredParts(payload: Payload): JsonObject {
    const data: JsonObject = {};
    for (const part of this.declared) if (payload[part] !== undefined) data[part] = payload[part];
    const { paramNames } = this;
    if (paramNames)
      data.params = Object.fromEntries(
        Object.entries(payload.params).filter(([name]) => paramNames.has(name)),
      );
    return data;
  }

  private conclude(
    findings: readonly Finding[],
    data: JsonObject,
    payload: Payload,
    request: { method: string },
    verdicts: Verdicts,
  ): ViolationReport | undefined {
    const { engine, reporter, settings } = this.compiler;
    if (findings.length > 0) return reporter.report(findings, { root: this.root, request, hasParts: true });
    const { has } = this;
    const drops = settings.undeclared === 'drop';
    const withoutDropping = { engine, verdicts, drops: false, fills: true };
    const shape = this.shaper.shapeOf(data, withoutDropping);
    if (has.headers) payload.headers = shape.part('headers', payload.headers, withoutDropping) as JsonObject;
    if (has.cookies) payload.cookies = shape.part('cookies', payload.cookies, withoutDropping) as JsonObject;
    if (has.params) payload.params = shape.part('params', payload.params, withoutDropping) as JsonObject;
    if (has.query)
      payload.query = shape.part('query', payload.query, {
        engine,
        verdicts,
        drops,
        fills: true,
      }) as JsonObject;
    // In a PATCH, a default would overwrite what the client left alone.
    if (has.body)
      payload.body = shape.part('body', payload.body, {
        engine,
        verdicts,
        drops,
        fills: request.method !== 'PATCH',
      });
    return undefined;
  }
}
