// The command may be another copy of the kit than the app's, so every package is taken from where the app takes it.
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { INestApplication } from '@nestjs/common';
import type * as Core from '@nestjs/core';
import type { OpenAPIObject } from '@nestjs/swagger';
import { shownPath } from '../fault-report.js';
import { UsageError } from '../usage-error.js';

/** The hooks of `ApiKitModule` that find the faults which depend on the configured app. */
interface KitModule {
  configure(): void;
  onApplicationBootstrap(): Promise<void>;
}

/** What the command uses of the kit's public entry. */
export interface Kit {
  readonly ApiKitModule: new () => KitModule;
  readonly ApiKitSwagger: {
    createDocument(app: INestApplication, config: object, options: { apiVersion?: string }): OpenAPIObject;
  };
}

interface KitManifest {
  readonly exports: { readonly '.': Record<'import' | 'require', { readonly default: string }> };
}

/** The packages that one compiled module can load. */
export class AppPackages {
  private readonly require: NodeJS.Require;

  constructor(private readonly module: string) {
    this.require = createRequire(module);
  }

  has(name: string): boolean {
    try {
      this.require.resolve(name);
      return true;
    } catch {
      return false;
    }
  }

  async load<Exports>(name: string): Promise<Exports> {
    if (!this.has(name))
      throw new UsageError(`${shownPath(this.module)} cannot find the package ${name}. Install it.`);
    return (await import(pathToFileURL(this.require.resolve(name)).href)) as Exports;
  }

  /** The build of the kit, ESM or CommonJS, that an app is made with, and the app's instance of its module. */
  async kitOf(app: INestApplication): Promise<{ kit: Kit; kitModule: KitModule }> {
    const { ModulesContainer } = await this.load<typeof Core>('@nestjs/core');
    const modules = [...app.get(ModulesContainer).values()].filter(
      ({ metatype }) => metatype.name === 'ApiKitModule',
    );
    if (modules.length === 0)
      throw new UsageError('The app does not use the kit. Import ApiKitModule.forRoot() in its root module.');
    const manifest = this.require.resolve('nestjs-api-kit/package.json');
    const entries = (this.require(manifest) as KitManifest).exports['.'];
    for (const entry of [entries.import, entries.require]) {
      const kit = (await import(new URL(entry.default, pathToFileURL(manifest)).href)) as Kit;
      const found = modules.find(({ metatype }) => metatype === kit.ApiKitModule);
      if (found) return { kit, kitModule: found.instance as unknown as KitModule };
    }
    throw new UsageError(
      `The app has another copy of nestjs-api-kit than ${shownPath(this.module)} finds. If that is a bundle, ` +
        'give the command the output of tsc, or a bundle that leaves the packages external.',
    );
  }
}
