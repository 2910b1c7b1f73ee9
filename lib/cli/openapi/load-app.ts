import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { INestApplication, Type } from '@nestjs/common';
import type * as Core from '@nestjs/core';
import type * as Swagger from '@nestjs/swagger';
import { shownPath } from '../fault-report.js';
import { UsageError } from '../usage-error.js';
import { AppPackages } from './app-packages.js';
import type { AppProcess } from './app-process.js';

/** One call of `SwaggerModule.setup`, which is also where `ApiKitSwagger.setup` ends. */
export interface Setup {
  readonly path: string;
  readonly apiVersion: string | undefined;
  readonly document: Swagger.OpenAPIObject | (() => Swagger.OpenAPIObject);
}

/** A configured app that does not listen. */
export interface LoadedApp {
  readonly app: INestApplication;
  readonly setups: readonly Setup[];
  readonly packages: AppPackages;
}

type Exports = Record<string, unknown> | undefined;

const STARTS_ITSELF =
  'and this command opens no port. Name a module that only exports AppModule, or a createApp() that ' +
  'gives the app without calling listen().';

/** The absolute path of a compiled module, whose `.js` may be left out. */
export function findModule(name: string): string {
  const path = resolve(name);
  if (/\.([cm]?ts|tsx)$/.test(path))
    throw new UsageError(
      `${shownPath(path)} is TypeScript. Build the app and name the compiled module, such as dist/app.module.js.`,
    );
  try {
    return createRequire(path).resolve(path);
  } catch {
    throw new UsageError(`There is no module ${shownPath(path)}. Build the app first.`);
  }
}

/** Records each app that Nest begins to make. Its faults are thrown, where Nest would end the process, and it cannot listen. */
function watchApps(
  { NestFactory, NestApplication }: typeof Core,
  appProcess: AppProcess,
): Promise<unknown>[] {
  const begun: Promise<unknown>[] = [];
  const create = NestFactory.create.bind(NestFactory) as (...args: unknown[]) => Promise<INestApplication>;
  NestFactory.create = (async (module: unknown, second?: object, third?: object) => {
    // Nest tells an adapter from options by this method.
    const [adapter, options] = second && 'patch' in second ? [[second], third] : [[], second];
    const creation = create(module, ...adapter, { ...options, abortOnError: false });
    begun.push(creation);
    const app = await creation;
    appProcess.apps.add(app);
    return app;
  }) as typeof NestFactory.create;
  NestApplication.prototype.listen = () => appProcess.refuse(`The app calls listen(), ${STARTS_ITSELF}`);
  return begun;
}

/** Records each document that is set up to be served. */
function watchSetups({ SwaggerModule }: typeof Swagger): Setup[] {
  const setups: Setup[] = [];
  const setup = SwaggerModule.setup.bind(SwaggerModule);
  SwaggerModule.setup = (path, app, document, options) => {
    setups.push({ path, document, apiVersion: (options as { apiVersion?: string } | undefined)?.apiVersion });
    return setup(path, app, document, options);
  };
  return setups;
}

/** What a module offers. Imported CommonJS has its exports under `default`, and so its own default one level deeper. */
function offerOf(namespace: Exports): { createApp?: () => unknown; AppModule?: unknown } {
  const named = (name: string): unknown => namespace?.[name] ?? (namespace?.default as Exports)?.[name];
  const [createApp, AppModule] = [named('createApp'), named('AppModule')];
  if (typeof createApp === 'function') return { createApp: createApp as () => unknown };
  if (AppModule) return { AppModule };
  const byDefault = (namespace?.default as Exports)?.default ?? namespace?.default;
  if (typeof byDefault !== 'function') return {};
  const isModule = Reflect.hasMetadata('imports', byDefault) || /^class\b/.test(String(byDefault));
  return isModule ? { AppModule: byDefault } : { createApp: byDefault as () => unknown };
}

/** Makes an app of its root module: on Express as Nest would, or on Fastify where only that is installed. */
async function createFrom(module: unknown, core: typeof Core, packages: AppPackages): Promise<unknown> {
  const options: Parameters<typeof core.NestFactory.create>[2] = { logger: ['fatal', 'error', 'warn'] };
  if (packages.has('@nestjs/platform-express')) return core.NestFactory.create(module as Type, options);
  if (!packages.has('@nestjs/platform-fastify'))
    throw new UsageError(
      'Install @nestjs/platform-express or @nestjs/platform-fastify, or export a createApp() with your adapter.',
    );
  const { FastifyAdapter } = await packages.load<{ FastifyAdapter: new () => Core.AbstractHttpAdapter }>(
    '@nestjs/platform-fastify',
  );
  return core.NestFactory.create(module as Type, new FastifyAdapter(), options);
}

/** Imports a compiled module and makes its app. */
export async function loadApp(module: string, appProcess: AppProcess): Promise<LoadedApp> {
  const shown = shownPath(module);
  const packages = new AppPackages(module);
  const core = await packages.load<typeof Core>('@nestjs/core');
  const begun = watchApps(core, appProcess);
  const setups = watchSetups(await packages.load<typeof Swagger>('@nestjs/swagger'));

  const { createApp, AppModule } = offerOf((await import(pathToFileURL(module).href)) as Exports);
  const begunOnImport = [...begun];
  const startsItself = (): never =>
    appProcess.refuse(`${shown} starts the app when it is imported, ${STARTS_ITSELF}`);
  if (!createApp && begunOnImport.length > 0) startsItself();
  if (!createApp && !AppModule) throw new UsageError(`${shown} exports neither AppModule nor createApp().`);

  const app = (await (createApp ? createApp() : createFrom(AppModule, core, packages))) as INestApplication;
  if (typeof app?.getHttpAdapter !== 'function')
    throw new UsageError(`createApp() of ${shown} must return the app that NestFactory.create gives.`);
  appProcess.apps.add(app);
  // A module may make its one app early, as for a serverless host. A second app is one that is about to listen.
  if ((await Promise.all(begunOnImport)).some((other) => other !== app)) startsItself();
  return { app, setups, packages };
}
