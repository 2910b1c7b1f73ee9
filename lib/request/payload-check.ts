import { isJsonType, mediaTypeOf } from '../http/media-type.js';
import type { HttpRequest } from '../nest/http-objects.js';
import { withoutStack } from '../nest/without-stack.js';
import { certainNodes } from '../schema/graph/applicators.js';
import type { SchemaNode } from '../schema/graph/schema-node.js';
import type { JsonObject, JsonType } from '../schema/json.js';
import { type Attempt, PLAIN_ATTEMPT, shapeCarefully } from '../shaping/careful-shaping.js';
import { hasDefaults } from '../shaping/defaults.js';
import { needsNoShaping, staysWithin } from '../shaping/depth-bounds.js';
import { hasNormalization, normalized } from '../shaping/normalizer.js';
import { gapFindings } from '../shaping/one-way-findings.js';
import { OneWayRemover } from '../shaping/one-way-remover.js';
import { ONE_WAY } from '../shaping/one-way.js';
import { Shaper, type Shaping } from '../shaping/shaper.js';
import { type CompiledSchema, Validation } from '../validation/compiled-schema.js';
import { exceedsDepth } from '../validation/depth.js';
import { isConditional } from '../validation/engine/applying.js';
import { INEXACT_INTEGER } from '../validation/engine/assertions.js';
import type { Finding } from '../validation/explanation/outcome.js';
import type { SchemaCompiler } from '../validation/schema-compiler.js';
import { ValidationException } from '../validation/validation.exception.js';
import type { RequestPart, ViolationReport } from '../validation/violation.js';
import { tooDeep } from './refusals.js';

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

/** The decoder leaves an integer as text where a number would round it. That gets the same words as in JSON. */
function namingInexactText(finding: Finding, { headers }: Partial<HttpRequest>): Finding {
  const { at, rule } = finding;
  const wantsInteger =
    rule.keyword === 'type' && (rule.params.types as JsonType[] | undefined)?.includes('integer');
  if (!wantsInteger || typeof at.value !== 'string' || !/^[+-]?\d{16,}$/.test(at.value)) return finding;
  const isJson = at.keys()[0] === 'body' && isJsonType(mediaTypeOf(headers?.['content-type'] ?? ''));
  return isJson ? finding : { ...finding, rule: INEXACT_INTEGER };
}

type Result = ViolationReport | undefined;

/** One request on its way through a `PayloadCheck`. */
class Run extends Validation {
  /** The body as it was sent, for as long as its depth is unknown. */
  unmeasured: unknown;
  /** Whether a pass has gone by an object or a list without looking inside. */
  hasUnseenNesting = false;

  constructor(
    readonly payload: Payload,
    readonly request: { method: string },
  ) {
    super();
  }
}

/**
 * Normalises a payload's declared parts, takes out their `readOnly` values, validates what is left, and shapes that. A valid
 * payload gets the shaped parts, which meet the schema too; an invalid one stays as it was.
 */
export class PayloadCheck {
  private readonly compiled: CompiledSchema;
  private readonly shaper: Shaper;
  private readonly takesPayload: boolean;
  private readonly hasReadOnly: boolean;
  private readonly normalizes: boolean;
  private readonly hasDefaults: boolean;
  /** Whether the checks are safe on a body of any depth. Its depth is then measured only where they leave a doubt. */
  private readonly defersDepth: boolean;
  /** The parts in which a valid request can have something to drop or to fill. */
  private readonly shapedParts: readonly RequestPart[];

  constructor(
    readonly root: SchemaNode,
    private readonly declared: readonly RequestPart[],
    private readonly compiler: SchemaCompiler,
    /** Given where `params` allows no extras: only these are validated, so that the route's other parameters pass. */
    private readonly paramNames?: ReadonlySet<string>,
  ) {
    this.compiled = compiler.compileForRequests(root);
    this.shaper = new Shaper([root]);
    this.takesPayload = !paramNames && ignoresOtherParts(root);
    this.normalizes = hasNormalization(root);
    this.hasDefaults = hasDefaults(root);
    this.hasReadOnly = ONE_WAY.request.reachesFlag(root);
    this.defersDepth = staysWithin(root, compiler.settings.maxDepth);
    const needsShaping = (part: RequestPart): boolean =>
      !certainNodes(root).some(
        ({ properties }) => properties?.has(part) && needsNoShaping(properties.get(part)!),
      );
    this.shapedParts = this.defersDepth && !this.hasDefaults ? declared.filter(needsShaping) : declared;
  }

  /** Gives the report of an invalid payload; a promise only when a filter has to run. Throws if the body is too deep. */
  run(payload: Payload, request: { method: string }): Result | Promise<Result> {
    const run = new Run(payload, request);
    run.unmeasured = payload.body;
    if (!this.defersDepth) this.limitDepth(run);
    const sent = this.takesPayload ? payload : this.declaredParts(payload);
    const data = this.normalizes ? normalized(this.root, sent, this.compiler.engine, run) : sent;
    return this.validate(data as JsonObject, run);
  }

  private limitDepth(run: Run): void {
    const { maxDepth } = this.compiler.settings;
    if (exceedsDepth(run.unmeasured, maxDepth)) throw tooDeep('The body', maxDepth);
    run.unmeasured = undefined;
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

  private validate(sent: JsonObject, run: Run): Result | Promise<Result> {
    let data = sent;
    if (this.hasReadOnly) {
      const remover = new OneWayRemover('request', this.compiler.engine, run);
      data = (remover.rewrite(this.root, sent) as JsonObject | undefined) ?? {};
      if (data !== sent) this.limitDepth(run);
      const gaps = remover.leftGaps ? gapFindings(data) : [];
      if (gaps.length > 0) return this.report(gaps, run);
    }
    if (run.unmeasured !== undefined) {
      if (this.compiled.holdsWithoutFilters(data, run)) return this.shape(data, run);
      this.limitDepth(run);
    }
    const { payload, request } = run;
    const root = data === payload ? payload : this.withParts({ ...payload }, data);
    const found = this.compiled.findings(data, { root, request }, run);
    if (!(found instanceof Promise))
      return found.length > 0 ? this.report(found, run) : this.shape(data, run);
    return found.then((findings) => {
      if (findings.length > 0) return this.report(findings, run);
      // A filter may have picked a branch that makes more of the data `readOnly`.
      return this.holdsReadOnly(data, run) ? this.validate(data, run) : this.shape(data, run);
    });
  }

  private shape(data: JsonObject, run: Run): Result | Promise<Result> {
    let shaped = this.shapedParts.length > 0 ? this.pass(data, run, PLAIN_ATTEMPT) : data;
    if (run.hasUnseenNesting) this.limitDepth(run);
    if (shaped !== data && !this.isValid(shaped, data, run)) {
      const careful = shapeCarefully(
        (attempt) => this.pass(data, run, attempt),
        (candidate) => candidate === data || this.isValid(candidate, data, run),
      );
      // The request is judged anew by what is left of it, which is less each time.
      if (!careful.isValid) return this.validate(careful.shaped, run);
      ({ shaped } = careful);
    }
    if (shaped !== run.payload) this.withParts(run.payload, shaped);
    return undefined;
  }

  private pass(data: JsonObject, run: Run, { fills, keepsRivalNames, mayFill }: Attempt): JsonObject {
    const { engine, settings } = this.compiler;
    const shapingOf = (part?: RequestPart): Shaping => ({
      engine,
      verdicts: run,
      drops: (part === 'body' || part === 'query') && settings.undeclared === 'drop',
      // In a PATCH, a default would overwrite what the client left alone.
      fills: fills && this.hasDefaults && (part !== 'body' || run.request.method !== 'PATCH'),
      keepsRivalNames,
      mayFill,
      notes: run,
    });
    const shape = this.shaper.shapeOf(data, shapingOf());
    let result = data;
    for (const part of this.shapedParts) {
      const sent = data[part];
      const shaping = shapingOf(part);
      const site =
        sent === undefined && shaping.fills
          ? shape.defaults.find(({ name }) => name === part)?.site
          : undefined;
      const shaped = site
        ? shape.property(part).completed(site, shaping)
        : shape.property(part).apply(sent, shaping);
      if (shaped === sent) continue;
      if (result === data) result = { ...data };
      result[part] = shaped;
    }
    return result;
  }

  private isValid(shaped: JsonObject, sent: JsonObject, run: Run): boolean {
    return this.compiled.holdsAfterShaping(shaped, sent, run) && !this.holdsReadOnly(shaped, run);
  }

  private holdsReadOnly(data: JsonObject, run: Run): boolean {
    if (!this.hasReadOnly) return false;
    const left = new OneWayRemover('request', this.compiler.engine, run).rewrite(this.root, data);
    return left === undefined ? Object.keys(data).length > 0 : left !== data;
  }

  private withParts(payload: Payload, data: JsonObject): Payload {
    for (const part of this.declared) {
      if (part === 'body') payload.body = data.body;
      else if (part === 'params' && this.paramNames)
        payload.params = { ...payload.params, ...(data.params as JsonObject) };
      else payload[part] = (data[part] as JsonObject | undefined) ?? {};
    }
    return payload;
  }

  private report(findings: readonly Finding[], { request }: Run): ViolationReport {
    const named = findings.map((finding) => namingInexactText(finding, request));
    return this.compiler.reporter.report(named, { root: this.root, request, hasParts: true });
  }
}
