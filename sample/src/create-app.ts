import type { INestApplication } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ApiKitSwagger } from 'nestjs-api-kit';
import { AppModule } from './app.module.js';
import { openApiConfig } from './openapi.js';

/** The configured app. `main.ts` lets it listen, and `api-kit openapi` writes its document. */
export async function createApp(): Promise<INestApplication> {
  const app = await NestFactory.create(AppModule);
  ApiKitSwagger.setup('docs', app, openApiConfig);
  return app;
}
