import type { AddressInfo, Server } from 'node:net';
import { NestFactory } from '@nestjs/core';
import { ApiKitSwagger } from 'nestjs-api-kit';
import { AppModule } from './app.module.js';

async function bootstrap(): Promise<void> {
  const app = await NestFactory.create(AppModule);
  // The path of the file's `servers`.
  app.setGlobalPrefix('api');
  ApiKitSwagger.setup('docs', app);
  await app.listen(process.env.PORT || 3000, '127.0.0.1');

  const { port } = (app.getHttpServer() as Server).address() as AddressInfo;
  const url = `http://127.0.0.1:${port}`;
  console.log(`Notes       ${url}/api/notes\nSwagger UI  ${url}/docs\nOpenAPI     ${url}/docs-json`);
}

void bootstrap();
