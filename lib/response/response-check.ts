import { Logger } from '@nestjs/common';
import { logWarning } from '../errors/error-log.js';
import type { HttpRequest } from '../nest/http-objects.js';
import type { OwnSerialization } from '../nest/own-serializer.js';
import type { SchemaNode } from '../schema/graph/schema-node.js';
import type { Cutters } from '../shaping/cutting/cutter.js';
import { canHideSecrets, ResponseShaper, type ShapedResponse } from '../shaping/cutting/response-shaper.js';
import { checkResponse } from '../shaping/one-way-findings.js';
import { type CompiledSchema, Validation } from '../validation/compiled-schema.js';
import { shorten } from '../validation/messages/echo.js';
import type { SchemaCompiler } from '../validation/schema-compiler.js';
import type { Violation, ViolationReport } from '../validation/violation.js';
import type { ResponseOptions } from './responses.options.js';

/** A response breaks its schema. This is not an `HttpException`, so the client gets a generic 500. */
export class InvalidResponseError extends Error {
  /** Written into the log line, like the `context` of any error. */
  readonly context: { violations: Violation[] };

  constructor(schema: string, violations: Violation[]) {
    super(`The response breaks ${schema}.`);
    this.context = { violations };
  }
}

export interface CheckSettings {
  /** What a log line calls the schema, and the route or method. */
  readonly schemaName: string;
  readonly subject: string;
  readonly validate: NonNullable<ResponseOptions['validate']>;
  /** Whether the first undeclared property draws advice, which is so where `undeclared` is not stated. */
  readonly advises: boolean;
}

const logger = new Logger('ApiKit');

/** Cuts a handler's result to one response schema, and checks it. */
export class ResponseCheck {
  private readonly shaper: ResponseShaper;
  private readonly compiled: CompiledSchema | undefined;
  private readonly drops: boolean;
  /** Whether the compiled code's yes is enough. Data that was cut holds no secret. */
  private readonly trustsVerdict: boolean;
  private advises: boolean;

  constructor(
    private readonly node: SchemaNode,
    cutters: Cutters,
    private readonly compiler: SchemaCompiler,
    private readonly settings: CheckSettings,
  ) {
    this.shaper = new ResponseShaper(node, cutters, compiler.plainEngine);
    this.compiled = settings.validate === 'off' ? undefined : compiler.compile(node);
    this.drops = cutters.drops;
    this.trustsVerdict = this.drops || !canHideSecrets(node);
    this.advises = settings.advises;
  }

  /** Gives the value for the adapter to send; a promise only when a filter has to run. */
  bodyOf(value: unknown, { serialize, hasHooks }: OwnSerialization, request: HttpRequest): unknown {
    if (!this.drops && !this.compiled) return value;
    let shaped: ShapedResponse;
    try {
      shaped = this.shaper.shape(value, serialize);
    } catch (cause) {
      // What cannot be cut must not be sent, in any mode.
      if (this.drops) throw cause;
      this.fail(cause, request);
      return value;
    }
    // The adapters treat an Error apart, and a hook expects the handler's own objects.
    return this.checked(
      shaped,
      !this.drops && (hasHooks === true || value instanceof Error) ? value : shaped.body,
      request,
    );
  }

  /** As `bodyOf`, for a handler that returns the JSON text itself. */
  bodyOfText(text: string, request: HttpRequest): unknown {
    let value: unknown;
    try {
      value = JSON.parse(text);
    } catch (cause) {
      if (this.drops) throw cause;
      if (this.compiled) this.fail(cause, request);
      return text;
    }
    const shaped = this.shaper.shape(value);
    const isWhole = !this.drops || JSON.stringify(shaped.data) === JSON.stringify(value);
    return this.checked(shaped, isWhole ? text : JSON.stringify(shaped.data), request);
  }

  private checked({ data, run }: ShapedResponse, body: unknown, request: HttpRequest): unknown {
    const { compiled, compiler } = this;
    if (!compiled) return body;
    const send = (): unknown => {
      if (this.advises && run.undeclared !== undefined) this.advise(run.undeclared);
      return body;
    };
    const isShallow = run.depth <= compiler.settings.maxDepth;
    try {
      if (isShallow && this.trustsVerdict && compiled.holdsWithoutFilters(data, new Validation()))
        return send();
      const report = checkResponse(compiler, this.node, data, request);
      if (report instanceof Promise)
        return report
          .then((late) => this.judge(late))
          .catch((cause: unknown) => this.fail(cause, request))
          .then(send);
      this.judge(report);
    } catch (cause) {
      this.fail(cause, request);
    }
    return send();
  }

  private judge({ violations }: ViolationReport): void {
    if (violations.length > 0) throw new InvalidResponseError(this.settings.schemaName, violations);
  }

  private fail(cause: unknown, request: HttpRequest): void {
    if (this.settings.validate === 'enforce') throw cause;
    logWarning(request, cause);
  }

  private advise(name: string): void {
    this.advises = false;
    const { subject, schemaName } = this.settings;
    logger.warn(
      `${subject} sends the property ${JSON.stringify(shorten(name))}, which ${schemaName} does not declare. ` +
        "Set responses.undeclared to 'drop' to leave such properties out, or to 'keep' to send them without this advice.",
    );
  }
}
