import type { FactoryProvider, ModuleMetadata, Type } from '@nestjs/common';
import { errorOptionsCheck, statusMapCheck } from '../errors/error-option-checks.js';
import type { ErrorOptions, StatusMapEntry } from '../errors/errors.options.js';
import type { ResponseOptions } from '../response/responses.options.js';
import { aBoolean, anInteger, assertOptions, fields, oneOf } from '../options/option-checks.js';
import type { SchemaValidatorOptions } from '../validation/validation.options.js';
import { validatorOptionChecks } from '../validation/validator-option-checks.js';

/** The options of `ApiKitModule.forRoot`. */
export interface ApiKitOptions extends SchemaValidatorOptions {
  /**
   * Whether the insides of server errors are shown.
   * @default process.env.NODE_ENV === 'development'
   */
  debug?: boolean;
  /**
   * Pairs of a class or a marker, and its status or rule.
   * @default []
   */
  statusMap?: Iterable<StatusMapEntry>;
  errors?: ErrorOptions;
  responses?: ResponseOptions;
  openapi?: {
    /** @default '3.1' for `ApiKitSwagger`, '3.0' for a plain `SwaggerModule.createDocument` */
    version?: '3.1' | '3.0';
  };
  schemaRegistry?: {
    /**
     * For how many milliseconds a union is kept.
     * @default 60000
     */
    ttl?: number;
  };
}

/** Gives the options to `forRootAsync`'s `useClass` or `useExisting`. */
export interface ApiKitOptionsFactory {
  createApiKitOptions(): ApiKitOptions | Promise<ApiKitOptions>;
}

/** The options of `ApiKitModule.forRootAsync`: exactly one of `useFactory`, `useClass` and `useExisting`. */
export interface ApiKitAsyncOptions {
  imports?: ModuleMetadata['imports'];
  inject?: FactoryProvider['inject'];
  useFactory?: FactoryProvider<ApiKitOptions>['useFactory'];
  useClass?: Type<ApiKitOptionsFactory>;
  useExisting?: Type<ApiKitOptionsFactory>;
}

/** The options, checked, with the defaults that depend on one another filled in. */
export interface ApiKitSettings extends ApiKitOptions {
  readonly debug: boolean;
  readonly statusMap: readonly StatusMapEntry[];
  readonly responses: Required<ResponseOptions>;
}

export const optionsCheck = fields({
  ...validatorOptionChecks,
  debug: aBoolean,
  statusMap: statusMapCheck,
  errors: errorOptionsCheck,
  responses: fields({
    envelope: aBoolean,
    timestamp: aBoolean,
    prettyPrint: aBoolean,
    validate: oneOf('enforce', 'log', 'off'),
  }),
  openapi: fields({ version: oneOf('3.1', '3.0') }),
  schemaRegistry: fields({ ttl: anInteger(0) }),
});

export function settingsOf(given: ApiKitOptions = {}): ApiKitSettings {
  // Read once, since an iterator can be.
  const map = given?.statusMap;
  const options =
    typeof map === 'object' && map !== null && Symbol.iterator in map
      ? { ...given, statusMap: [...map] }
      : given;
  assertOptions('ApiKitModule', optionsCheck, options);
  const debug = options.debug ?? process.env.NODE_ENV === 'development';
  const {
    envelope = false,
    timestamp = true,
    prettyPrint = debug,
    validate = 'enforce',
  } = options.responses ?? {};
  return {
    ...options,
    debug,
    statusMap: [...(options.statusMap ?? [])],
    responses: { envelope, timestamp, prettyPrint, validate },
  };
}
