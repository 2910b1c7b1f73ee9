// Starts the built sample as main.ts does, but on Fastify, which the sample itself does not need.
const { NestFactory } = require('@nestjs/core');
const { FastifyAdapter } = require('@nestjs/platform-fastify');
const { ApiKitSwagger } = require('nestjs-api-kit');
const { AppModule } = require('../dist/app.module.js');

NestFactory.create(AppModule, new FastifyAdapter()).then(async (app) => {
  app.setGlobalPrefix('api');
  ApiKitSwagger.setup('docs', app, {}, { ui: false });
  await app.listen(0, '127.0.0.1');
  console.log(`${await app.getUrl()}/api/notes`);
});
