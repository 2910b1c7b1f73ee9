import { Logger } from '@nestjs/common';
import { splitPointer, valueAt } from '../schema/json-pointer.js';
import { isList, type JsonObject } from '../schema/json.js';
import type { JsonSchemaValue } from '../schema/schema.options.js';
import type { CompiledSchema } from '../validation/compiled-schema.js';
import { assertOptions, fields } from '../options/option-checks.js';
import { SchemaCompiler } from '../validation/schema-compiler.js';
import { ValidationException } from '../validation/validation.exception.js';
import type { SchemaValidatorOptions } from '../validation/validation.options.js';
import { validatorOptionChecks } from '../validation/validator-option-checks.js';
import { standaloneSchema } from '../openapi/schemas/standalone-schema.js';
import type { CheckResult, ViolationReport } from '../validation/violation.js';

/** What a Standard Schema's `validate` gives: the value, or its issues. */
type StandardResult<T> =
  { value: T; issues?: undefined } | { issues: { message: string; path: (string | number)[] }[] };

/** Version 1 of the Standard Schema and Standard JSON Schema interfaces. */
export interface StandardSchema<T = unknown> {
  /** What libraries that take a Standard Schema look for. */
  readonly '~standard': {
    readonly version: 1;
    readonly vendor: string;
    readonly validate: (value: unknown) => StandardResult<T> | Promise<StandardResult<T>>;
    readonly jsonSchema: Record<
      'input' | 'output',
      (options: { readonly target: string }) => Record<string, unknown>
    >;
    readonly types?: { readonly input: T; readonly output: T };
  };
}

/** The options of one check. */
interface CheckOptions {
  /** Which `$groups` apply. */
  validationGroups?: readonly string[];
}

/** How many schemas given as values stay compiled. Those given by reference all stay. */
const MAX_VALUES = 200;

function pathOf(data: unknown, pointer: string): (string | number)[] {
  let value = data;
  return splitPointer(pointer).map((key) => {
    const step = isList(value) ? Number(key) : key;
    value = valueAt(value, [key]);
    return step;
  });
}

/** Checks any data as plain JSON Schema: nothing is decoded, filled in or changed. */
export class SchemaValidator {
  private readonly references = new Map<string, Promise<CompiledSchema>>();
  private readonly values = new Map<string, Promise<CompiledSchema>>();

  /** @internal */
  constructor(private readonly compiler: SchemaCompiler) {}

  /**
   * Makes a validator with no Nest app. Filter and format classes are made with no arguments.
   *
   * @example
   * ```ts
   * const validator = await SchemaValidator.create({ schemasPath: 'schemas' });
   * const { valid, violations } = await validator.check('book.json', data);
   * ```
   */
  // eslint-disable-next-line @typescript-eslint/require-await -- bad options reject, like every other failure here
  static async create(options: SchemaValidatorOptions = {}): Promise<SchemaValidator> {
    assertOptions('SchemaValidator', fields(validatorOptionChecks), options);
    const logger = new Logger('ApiKit');
    return new SchemaValidator(new SchemaCompiler(options, { warn: (message) => logger.warn(message) }));
  }

  /** Tells whether data meets a schema, given as a reference or a value. Rejects only for a broken schema or filter. */
  async check(schema: string | JsonSchemaValue, data: unknown, options?: CheckOptions): Promise<CheckResult> {
    const { violations } = await this.compiler.check(await this.compiled(schema, options), data);
    return { valid: violations.length === 0, violations };
  }

  /** Gives the data back, or throws a `ValidationException`. */
  async validate<T = unknown>(
    schema: string | JsonSchemaValue,
    data: unknown,
    options?: CheckOptions,
  ): Promise<T> {
    const { violations, ...rest } = await this.compiler.check(await this.compiled(schema, options), data);
    if (violations.length > 0)
      throw new ValidationException(violations, { ...rest, status: this.compiler.settings.status });
    return data as T;
  }

  /** The schema as a Standard Schema, which can also describe itself as JSON Schema. It validates synchronously unless a filter has to run. */
  async standard<T = unknown>(
    schema: string | JsonSchemaValue,
    options?: CheckOptions,
  ): Promise<StandardSchema<T>> {
    const compiled = await this.compiled(schema, options);
    const validate = (value: unknown): StandardResult<T> | Promise<StandardResult<T>> => {
      const result = ({ violations }: ViolationReport): StandardResult<T> =>
        violations.length === 0
          ? { value: value as T }
          : { issues: violations.map(({ message, pointer }) => ({ message, path: pathOf(value, pointer) })) };
      const report = this.compiler.check(compiled, value);
      return report instanceof Promise ? report.then(result) : result(report);
    };
    // Validation changes nothing, so what goes in and what comes out have one schema.
    const describe = ({ target }: { target: string }): JsonObject => standaloneSchema(compiled.node, target);
    const jsonSchema = { input: describe, output: describe };
    return { '~standard': { version: 1, vendor: 'nestjs-api-kit', validate, jsonSchema } };
  }

  private compiled(
    schema: string | JsonSchemaValue,
    { validationGroups: groups }: CheckOptions = {},
  ): Promise<CompiledSchema> {
    const cache = typeof schema === 'string' ? this.references : this.values;
    // Keyed by content, so that a schema object that was changed is compiled again and an equal one is not.
    const key = JSON.stringify([schema, groups]);
    const compiled = cache.get(key) ?? this.compile(schema, groups, () => cache.delete(key));
    cache.delete(key);
    cache.set(key, compiled);
    if (this.values.size > MAX_VALUES) this.values.delete(this.values.keys().next().value!);
    return compiled;
  }

  private async compile(
    schema: string | JsonSchemaValue,
    groups: readonly string[] | undefined,
    forget: () => void,
  ): Promise<CompiledSchema> {
    try {
      const [node] = await Promise.all([
        this.compiler.load(schema, { groups }),
        this.compiler.injector.ready(),
      ]);
      return typeof schema === 'string' ? this.compiler.compile(node) : this.compiler.compileDisposable(node);
    } catch (cause) {
      forget();
      throw cause;
    }
  }
}
