import './steady-ticks.mjs';
import 'reflect-metadata';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';

/** The Nest app of one contender, not yet listening. */
export async function createContender(name, adapter, logger) {
  const { imports, controllers, configure } = await import(
    name === 'nestia' ? './nestia/dist/contender.js' : `./contenders/dist/${name}.mjs`
  );
  class Root {}
  Module({ imports, controllers })(Root);
  const http = adapter === 'express' ? new ExpressAdapter() : new FastifyAdapter();
  const app = await NestFactory.create(Root, http, { logger, abortOnError: false });
  configure?.(app);
  return app;
}
