import { NO_PARAMETER } from '../../nest/context-parameter.js';
import { isObject } from '../../schema/json.js';
import { error, type SchemaFault, warning } from '../../schema/schema-fault.js';
import type { Violation } from '../../validation/violation.js';
import type { Payload } from '../payload-check.js';
import type { RequestBinding } from '../request-binding.js';
import type { RequestSchema } from '../request-schema.js';
import type { DtoClass } from './class-plan.js';
import { DtoBuilder } from './dto-builder.js';
import { recordBody } from './map-into.js';
import { ValidatedRequest } from './validated-request.js';

export type BuildArgument = (payload: Payload, violations: Violation[]) => unknown;

/** What the compiler records for an interface, a union, a list or a primitive. */
export const NO_CLASS = new Set<unknown>([
  undefined,
  Object,
  Array,
  String,
  Number,
  Boolean,
  Function,
  Promise,
  Buffer,
]);

function fromPayload(type: { fromPayload: BuildArgument }): BuildArgument {
  return (payload, violations) => {
    const record = (built: unknown): unknown => {
      const { body, params } = payload;
      if (isObject(built) && built !== body && isObject(body)) {
        recordBody(built, () =>
          Object.fromEntries(Object.entries(body).filter(([key]) => !Object.hasOwn(params, key))),
        );
      }
      return built;
    };
    const built = type.fromPayload(payload, violations);
    return built instanceof Promise ? built.then(record) : record(built);
  };
}

/** The options of a `@MapRequest` on a method that need an argument. */
function methodFaults({ options }: RequestBinding): SchemaFault[] {
  const needs = [
    ...(options.throwOnInvalid === false ? ['carry the violations that "throwOnInvalid: false" lets pass'] : []),
    ...(options.dto ? ['be its "dto"'] : []),
  ];
  return needs.map((need) =>
    error(undefined, `@MapRequest on a method makes no argument that could ${need}.`, 'Move it to a parameter.'),
  );
}

/** Advice for a class that was imported with `import type`, which the compiler records as `Function`. */
export function typeImportAdvice({ part, type, index }: RequestBinding): SchemaFault[] {
  if (!part || type !== Function) return [];
  return [
    warning(
      undefined,
      `The class of parameter ${index + 1} is not there at run time, so the parameter gets the plain ${part}.`,
      'Import the class as a value, not with "import type".',
    ),
  ];
}

/** Decides from a parameter's type how its value is made. */
export function argumentBuilder(
  binding: RequestBinding,
  schema: RequestSchema,
  maxFindings: number,
): { build: BuildArgument; faults: SchemaFault[]; needsObjectBody?: boolean } {
  if (binding.index === NO_PARAMETER) return { build: () => undefined, faults: methodFaults(binding) };
  const { part, type, options } = binding;
  const faults: SchemaFault[] = [];
  if (typeof (type as { fromPayload?: unknown } | undefined)?.fromPayload === 'function') {
    return { build: fromPayload(type as { fromPayload: BuildArgument }), faults };
  }
  if (NO_CLASS.has(type) && !part) {
    const remedy =
      "For the body alone pass { part: 'body' }, for a class { dto: TheClass }; or declare it as ValidatedRequest, imported as a value.";
    faults.push(
      warning(
        undefined,
        `The type of parameter ${binding.index + 1} leaves no class at run time, so it gets a ValidatedRequest.`,
        remedy,
      ),
    );
    return { build: (payload, violations) => new ValidatedRequest(payload, violations), faults };
  }
  if (type === ValidatedRequest || (type as DtoClass | undefined)?.prototype instanceof ValidatedRequest) {
    return {
      build: (payload, violations) => new (type as typeof ValidatedRequest)(payload, violations),
      faults,
    };
  }

  if (options.throwOnInvalid === false) {
    const remedy =
      'Declare it as ValidatedRequest, or as a class with a static fromPayload(payload, violations).';
    faults.push(
      error(
        undefined,
        `throwOnInvalid is false, but parameter ${binding.index + 1} cannot carry the violations.`,
        remedy,
      ),
    );
  }
  if (NO_CLASS.has(type)) return { build: (payload) => payload[part!], faults };
  const dto = new DtoBuilder(type as DtoClass, schema, part, maxFindings);
  return {
    build: (payload) => dto.build(payload),
    faults: [...faults, ...dto.faults],
    needsObjectBody: dto.needsObjectBody,
  };
}
