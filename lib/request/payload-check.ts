import { withoutStack } from '../nest/without-stack.js';
import type { JsonObject } from '../schema/json.js';
import type { SchemaNode } from '../schema/schema-node.js';
import type { CompiledSchema } from '../validation/compiled-schema.js';
import { Verdicts } from '../validation/engine.js';
import type { Finding } from '../validation/outcome.js';
import type { SchemaCompiler } from '../validation/schema-compiler.js';
import { ValidationException } from '../validation/validation.exception.js';
import type { RequestPart, ViolationReport } from '../validation/violation.js';
import { Shaper, type Shaping } from './shaper.js';

/** The parts of one request. An undeclared part is empty; an optional body that was not sent is `undefined`. */
export interface Payload {
  headers: JsonObject;
  cookies: JsonObject;
  query: JsonObject;
  params: JsonObject;
  body: unknown;
}

export function validationFailure(
  { violations, truncated, headers }: ViolationReport,
  status: number,
): ValidationException {
  return withoutStack(() => new ValidationException(violations, { truncated, headers, status }));
}

/** Validates the declared parts of a payload and, when they are valid, shapes them in place. */
export class PayloadCheck {
  private readonly compiled: CompiledSchema;
  private readonly shaper: Shaper;

  constructor(
    private readonly root: SchemaNode,
    private readonly declared: readonly RequestPart[],
    private readonly compiler: SchemaCompiler,
    /** The route parameters that the schema names. The others pass, even where it is closed. */
    private readonly paramNames?: ReadonlySet<string>,
  ) {
    this.compiled = compiler.compile(root);
    this.shaper = new Shaper([root]);
  }

  /** Gives the report of an invalid payload; a promise only when a filter has to run. */
  run(
    payload: Payload,
    request: { method: string },
  ): ViolationReport | undefined | Promise<ViolationReport | undefined> {
    const data: JsonObject = {};
    for (const part of this.declared) if (payload[part] !== undefined) data[part] = payload[part];
    const { paramNames } = this;
    if (paramNames)
      data.params = Object.fromEntries(
        Object.entries(payload.params).filter(([name]) => paramNames.has(name)),
      );

    const verdicts = new Verdicts();
    const found = this.compiled.findings(data, { root: payload, request }, verdicts);
    return found instanceof Promise
      ? found.then((findings) => this.conclude(findings, data, payload, request, verdicts))
      : this.conclude(found, data, payload, request, verdicts);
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
    const shaping: Shaping = { engine, verdicts, drops: settings.undeclared === 'drop', fills: true };
    const layout = this.shaper.layoutOf(data, shaping);
    for (const part of this.declared) {
      // In a PATCH, a default would overwrite what the client left alone.
      if (part === 'body')
        payload.body = layout.part(
          part,
          payload.body,
          request.method === 'PATCH' ? { ...shaping, fills: false } : shaping,
        );
      else
        payload[part] = layout.part(
          part,
          payload[part],
          part === 'query' ? shaping : { ...shaping, drops: false },
        ) as JsonObject;
    }
    return undefined;
  }
}
