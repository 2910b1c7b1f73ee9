import type { INestApplication } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import {
  DocumentBuilder,
  type OpenAPIObject,
  type SwaggerCustomOptions,
  type SwaggerDocumentOptions,
  SwaggerModule,
} from '@nestjs/swagger';
import { required } from '../nest/context-parameter.js';
import { finishDocument } from './document-finish.js';
import { OpenApiPublisher } from './openapi-publisher.js';

/** What `DocumentBuilder.build()` gives, or any part of it. */
export type OpenApiConfig = Partial<Omit<OpenAPIObject, 'paths'>>;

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
    options: SwaggerDocumentOptions = {},
  ): OpenAPIObject {
    const publisher = publisherOf(app);
    const version = publisher.version ?? '3.1';
    // DocumentBuilder says 3.0.0 unless told otherwise, so only a later version is the user's wish.
    const openapi =
      version === '3.0'
        ? '3.0.3'
        : config.openapi && !config.openapi.startsWith('3.0')
          ? config.openapi
          : '3.1.0';
    const publication = publisher.publish(version, { warns: true, extraModels: options.extraModels });
    try {
      const base = new DocumentBuilder().setTitle('API').build();
      return finishDocument(
        SwaggerModule.createDocument(app, { ...base, ...config, openapi }, options),
        publication.components,
      );
    } finally {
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
    options: SwaggerDocumentOptions & SwaggerCustomOptions = {},
  ): void {
    // The document is made on its first request, but a missing ApiKitModule should fail now.
    publisherOf(app);
    const create = (): OpenAPIObject => ApiKitSwagger.createDocument(app, config, options);
    SwaggerModule.setup(path, app, create, { customSiteTitle: config?.info?.title || undefined, ...options });
  }
}
