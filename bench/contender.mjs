import 'reflect-metadata';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';

/** The Nest app of one contender, not yet listening. */
export async function createContender(name, adapter, logger) {
  const { imports, controllers, configure } = await import(
    name === 'nestia' ? './nestia/dist/contender.js' : `./contenders/dist/${name}.mjs`
  );
  class Root {}
  Module({ imports, controllers })(Root);
  const app = await NestFactory.create(Root, adapter, { logger, abortOnError: false });
  configure?.(app);
  return app;
}
