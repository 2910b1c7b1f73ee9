import type { FactoryProvider, ModuleMetadata, Type } from '@nestjs/common';
import { errorOptionsCheck, statusMapCheck } from '../errors/error-option-checks.js';
import type { ErrorOptions, StatusMapEntry } from '../errors/errors.options.js';
import type { ResponseOptions, ResponseSettings } from '../response/responses.options.js';
import {
  aBoolean,
  anInteger,
  assertOptions,
  aString,
  fields,
  listOf,
  oneOf,
} from '../options/option-checks.js';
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
  /** How errors are sent and logged. */
  errors?: ErrorOptions;
  /** How successful responses are sent and checked. */
  responses?: ResponseOptions;
  /** How the OpenAPI document is written. */
  openapi?: {
    /**
     * The version of OpenAPI that schemas are written for.
     * @default '3.1' for `ApiKitSwagger`, '3.0' for a plain `SwaggerModule.createDocument`
     */
    version?: '3.1' | '3.0';
    /**
     * The OpenAPI files below `schemasPath` that the app implements. An operation that no route refers to is a warning.
     * @default []
     */
    implements?: string | readonly string[];
  };
  /** How `SchemaRegistry` caches its unions. */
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
  /** Gives the module's options. Called once, at boot. */
  createApiKitOptions(): ApiKitOptions | Promise<ApiKitOptions>;
}

/** The options of `ApiKitModule.forRootAsync`: exactly one of `useFactory`, `useClass` and `useExisting`. */
export interface ApiKitAsyncOptions {
  /** The modules that export what the factory or the class injects. */
  imports?: ModuleMetadata['imports'];
  /** The providers that `useFactory` gets as its arguments. */
  inject?: FactoryProvider['inject'];
  /** Gives the options, or a promise of them. */
  useFactory?: FactoryProvider<ApiKitOptions>['useFactory'];
  /** A class that the module instantiates and asks for the options. */
  useClass?: Type<ApiKitOptionsFactory>;
  /** A provider of an imported module that is asked for the options. */
  useExisting?: Type<ApiKitOptionsFactory>;
}

/** The options, checked, with the defaults that depend on one another filled in. */
export interface ApiKitSettings extends ApiKitOptions {
  readonly debug: boolean;
  readonly statusMap: readonly StatusMapEntry[];
  readonly responses: ResponseSettings;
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
    undeclared: oneOf('keep', 'drop'),
  }),
  openapi: fields({
    version: oneOf('3.1', '3.0'),
    implements: (value, path) => (Array.isArray(value) ? listOf(aString) : aString)(value, path),
  }),
  schemaRegistry: fields({ ttl: anInteger(0) }),
});

export function settingsOf(given: ApiKitOptions = {}): ApiKitSettings {
  // `statusMap` may be an iterator, which can be read only once, so it is copied before the check reads it.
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
    undeclared,
  } = options.responses ?? {};
  return {
    ...options,
    debug,
    statusMap: [...(options.statusMap ?? [])],
    responses: { envelope, timestamp, prettyPrint, validate, undeclared },
  };
}
