import type { INestApplication, Type } from '@nestjs/common';
import { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import type { OpenAPIObject, SwaggerCustomOptions, SwaggerDocumentOptions } from '@nestjs/swagger';
import { minorVersionOf } from '../contract/document-draft.js';
import { required } from '../nest/context-parameter.js';
import { ApiVersions } from './api-versions.js';
import { withoutDeferredMetadata } from './deferred-metadata.js';
import { finishDocument } from './document-finish.js';
import { OpenApiPublisher } from './openapi-publisher.js';
import { valueAt } from '../schema/json-pointer.js';
import { isObject } from '../schema/json.js';
import { putWritten } from './sources/put-written.js';
import { documentsOf } from './sources/written-route.js';
import { MetadataWriter } from './swagger-metadata.js';
import { loadSwagger } from './swagger-package.js';

/** What `DocumentBuilder.build()` gives, or any part of it. */
export type OpenApiConfig = Partial<Omit<OpenAPIObject, 'paths'>>;

/** The options of `SwaggerModule.createDocument`, and the kit's own. */
export interface ApiKitDocumentOptions extends SwaggerDocumentOptions {
  /**
   * Limits the document to the routes that answer this version of the API, as `@Version` or `@Controller` names it.
   * @default all versions
   */
  apiVersion?: string;
}

function publisherOf(app: INestApplication): OpenApiPublisher {
  // Not `app.get`, which ends the process when the provider is missing.
  const wrappers = [...app.get(ModulesContainer).values()].map(({ providers }) =>
    providers.get(OpenApiPublisher),
  );
  const { instance } = required(wrappers.find(Boolean), 'ApiKitSwagger');
  if (instance instanceof OpenApiPublisher) return instance;
  throw new Error(
    'ApiKitSwagger needs providers that preview mode does not make. Create the app without "preview".',
  );
}

/** The controllers that the `include` option leaves in a document; `undefined` for all. */
function includedControllers(
  app: INestApplication,
  { include = [], deepScanRoutes }: SwaggerDocumentOptions,
): Set<Type> | undefined {
  if (include.length === 0) return undefined;
  const modules = [...app.get(ModulesContainer).values()]
    .filter(({ metatype }) => include.includes(metatype))
    .flatMap((module) => [module, ...(deepScanRoutes ? module.imports : [])]);
  return new Set(
    modules.flatMap(({ controllers }) => [...controllers.values()].map(({ metatype }) => metatype as Type)),
  );
}

/** Checks the `apiVersion` of a document, or advises where the document needs one. */
function checkVersions(app: INestApplication, options: ApiKitDocumentOptions): ApiVersions {
  const routes = publisherOf(app).contracts.keys();
  const versions = ApiVersions.of(app.get(ApplicationConfig), routes);
  versions.hasKitDocument = true;
  if (options.apiVersion === undefined) versions.advise(includedControllers(app, options));
  else versions.assertKnown(options.apiVersion);
  return versions;
}

/** OpenAPI for one app, in version 3.1 unless `openapi.version` says otherwise. */
export class ApiKitSwagger {
  private constructor() {}

  /**
   * Gives the OpenAPI document. Needs neither `app.init()` nor a listening server.
   *
   * @example
   * ```ts
   * const document = ApiKitSwagger.createDocument(app, new DocumentBuilder().setTitle('Books').build());
   * ```
   */
  static createDocument(
    app: INestApplication,
    config: OpenApiConfig = {},
    options: ApiKitDocumentOptions = {},
  ): OpenAPIObject {
    const publisher = publisherOf(app);
    const version = publisher.version ?? '3.1';
    const sources = [...documentsOf(publisher.contracts.values())].map(({ files }) => files.root.value);
    // DocumentBuilder says 3.0.0 unless told otherwise, so only a later version is the user's wish.
    const openapi =
      version === '3.0'
        ? '3.0.3'
        : config.openapi && !config.openapi.startsWith('3.0')
          ? config.openapi
          : sources.some((source) => minorVersionOf(source) === 2)
            ? '3.2.0'
            : '3.1.0';
    const { apiVersion } = options;
    const versions = checkVersions(app, options);
    // A copied handler lacks what the kit wrote for a plain `SwaggerModule.createDocument`.
    if (apiVersion !== undefined && versions.unshareHandlers()) publisher.publishDefault();
    const publication = publisher.publish(version, {
      warns: true,
      isFinished: true,
      extraModels: options.extraModels,
    });
    const selection = new MetadataWriter();
    try {
      if (apiVersion !== undefined) versions.select(apiVersion, selection);
      const { DocumentBuilder, SwaggerModule } = loadSwagger();
      const base = new DocumentBuilder().setTitle('API').build();
      const info = sources.length === 1 && publication.written.length > 0 && valueAt(sources[0], ['info']);
      const described = {
        ...base,
        ...(isObject(info) && { info: { ...base.info, ...info } }),
        ...config,
        openapi,
      };
      const built = withoutDeferredMetadata(() => SwaggerModule.createDocument(app, described, options));
      return putWritten(finishDocument(built, publication.components), publication.written);
    } finally {
      selection.undo();
      publication.undo();
    }
  }

  /**
   * Serves Swagger UI at `path`, and the document at `path-json` and `path-yaml`. Call it before `listen`.
   *
   * @example
   * ```ts
   * ApiKitSwagger.setup('docs', app, new DocumentBuilder().setTitle('Books').build());
   * await app.listen(3000);
   * ```
   */
  static setup(
    path: string,
    app: INestApplication,
    config?: OpenApiConfig,
    options: ApiKitDocumentOptions & SwaggerCustomOptions = {},
  ): void {
    // The document is made on its first request, but a missing ApiKitModule or an unknown version should fail now.
    checkVersions(app, options);
    const create = (): OpenAPIObject => ApiKitSwagger.createDocument(app, config, options);
    // For `api-kit openapi --api-version`, which may run from another copy of the kit.
    Object.assign(create, {
      [Symbol.for('nestjs-api-kit.documentForVersion')]: (apiVersion: string): OpenAPIObject =>
        ApiKitSwagger.createDocument(app, config, { ...options, apiVersion }),
    });
    loadSwagger().SwaggerModule.setup(path, app, create, {
      customSiteTitle: config?.info?.title || undefined,
      ...options,
    });
  }
}
