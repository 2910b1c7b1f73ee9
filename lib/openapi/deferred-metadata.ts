// Most starts of an app make no document, or make it with `ApiKitSwagger`, which writes metadata of its own. So the
// metadata for a plain `SwaggerModule.createDocument` waits until @nestjs/swagger looks at one of the app's controllers.
// Before any handler it reads the controller's `@ApiExcludeController` and `@ApiExtraModels`. Both are watched, since an
// app may apply one after the boot. test/e2e/openapi/plain-create-document.test.ts pins that.
import type { Type } from '@nestjs/common';
import { MetadataWriter, SWAGGER, userMetadata } from './swagger-metadata.js';

/** Metadata is shared by the whole process and the app created last counts, so at most one app's is waiting. */
let waiting: { readonly controllers: ReadonlySet<Type>; readonly write: () => void } | undefined;

function writeDeferred(): void {
  const due = waiting;
  waiting = undefined;
  due?.write();
}

/** Writes the metadata that is waiting, unless that of these controllers is about to replace all of it. */
export function makeWayFor(controllers: ReadonlySet<Type>): void {
  if (waiting && [...waiting.controllers].every((controller) => controllers.has(controller)))
    waiting = undefined;
  writeDeferred();
}

const WRITING_ON_READ: ProxyHandler<unknown[]> = {
  get(stated, key): unknown {
    const value: unknown = Reflect.get(stated, key);
    writeDeferred();
    return value;
  },
};

/** Calls `write` just before @nestjs/swagger reads one of these controllers. */
export function deferMetadata(controllers: ReadonlySet<Type>, write: () => void): void {
  makeWayFor(controllers);
  waiting = { controllers, write };
  const metadata = new MetadataWriter();
  for (const controller of controllers) {
    for (const key of [SWAGGER.excludeController, SWAGGER.extraModels])
      metadata.set(
        key,
        new Proxy(userMetadata<unknown[]>(key, controller) ?? [], WRITING_ON_READ),
        controller,
      );
  }
}

/** Runs a call of @nestjs/swagger that must not set off the metadata that is waiting. */
export function withoutDeferredMetadata<T>(scan: () => T): T {
  const held = waiting;
  waiting = undefined;
  try {
    return scan();
  } finally {
    waiting ??= held;
  }
}
