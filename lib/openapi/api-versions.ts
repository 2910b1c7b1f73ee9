// Unless the version is in the URI, the versions of a route share its path and method, and OpenAPI has room for only
// one operation there.
import { Logger, type Type, VERSION_NEUTRAL, type VersioningOptions, VersioningType } from '@nestjs/common';
import type { ApplicationConfig } from '@nestjs/core';
import { metadata } from '../nest/metadata-keys.js';
import type { Route } from '../nest/routes.js';
import type { Parameter } from './operations/parameters.js';
import { type MetadataWriter, SWAGGER, unshareHandler, userMetadata } from './swagger-metadata.js';

const VERSION = '__version__';
const EXCLUDED_ENDPOINT = 'swagger/apiExcludeEndpoint';

type Version = string | typeof VERSION_NEUTRAL;

/** The versions that a route answers. */
export function versionsOf({ controller, handler }: Route, config: ApplicationConfig): Version[] {
  const stated = metadata<Version | Version[]>(VERSION, handler) ?? metadata(VERSION, controller);
  return [stated ?? config.getVersioning()?.defaultVersion ?? VERSION_NEUTRAL].flat() as Version[];
}

const operationsOf = (route: Route): string[] => route.paths.map((path) => `${route.method} ${path}`);

const isDocumented = ({ controller, handler }: Route): boolean =>
  !metadata<{ disable?: boolean }>(EXCLUDED_ENDPOINT, handler)?.disable &&
  userMetadata<boolean[]>(SWAGGER.excludeController, controller)?.[0] !== true;

/** The header by which a client asks for a version. */
function versionHeader(versioning: VersioningOptions, version: string): Parameter | undefined {
  const header = { in: 'header', required: true };
  if (versioning.type === VersioningType.HEADER)
    return { ...header, name: versioning.header, schema: { type: 'string', enum: [version] } };
  if (versioning.type !== VersioningType.MEDIA_TYPE) return undefined;
  const description = `It names the version, as in \`application/json;${versioning.key}${version}\`.`;
  return { ...header, name: 'Accept', description, schema: { type: 'string' } };
}

const versionsByApp = new WeakMap<ApplicationConfig, ApiVersions>();

/** The versions of one app's routes, as far as they concern its documents. */
export class ApiVersions {
  /** Whether `ApiKitSwagger` has been called. The advice then depends on what each of its documents holds. */
  hasKitDocument = false;
  private hasAdvised = false;

  private constructor(
    private readonly config: ApplicationConfig,
    private readonly routes: readonly Route[],
  ) {}

  /** The one instance for the app that has this configuration. */
  static of(config: ApplicationConfig, routes: Iterable<Route>): ApiVersions {
    if (!versionsByApp.has(config)) versionsByApp.set(config, new ApiVersions(config, [...routes]));
    return versionsByApp.get(config)!;
  }

  /** Warns, once per app, where a document of all versions loses an operation. `controllers` narrows the document. */
  advise(controllers?: ReadonlySet<Type>): void {
    const versioning = this.config.getVersioning();
    if (this.hasAdvised || !versioning || versioning.type === VersioningType.URI) return;
    const byOperation = new Map<string, Set<string>>();
    for (const route of this.routes.filter(isDocumented)) {
      if (controllers && !controllers.has(route.controller)) continue;
      const versions = versionsOf(route, this.config).map((version) =>
        version === VERSION_NEUTRAL ? 'any' : version,
      );
      for (const operation of operationsOf(route))
        byOperation.set(operation, (byOperation.get(operation) ?? new Set<string>()).add(versions.join('/')));
    }
    const shared = [...byOperation].filter(([, versions]) => versions.size > 1);
    if (shared.length === 0) return;
    this.hasAdvised = true;
    const list = shared.map(([operation, versions]) => `${operation} (${[...versions].join(', ')})`);
    new Logger('ApiKit').warn(
      `An OpenAPI document keeps only one version of ${list.join(', ')}. ` +
        'Make a document per version, with the option "apiVersion" of ApiKitSwagger.',
    );
  }

  /** Throws unless a route has this version. */
  assertKnown(version: string): void {
    if (!this.config.getVersioning())
      throw new Error('"apiVersion" needs versioning. Call app.enableVersioning() before ApiKitSwagger.');
    const known = new Set(this.routes.flatMap((route) => versionsOf(route, this.config)));
    known.delete(VERSION_NEUTRAL);
    if (known.has(version)) return;
    const names = [...known].map((name) => JSON.stringify(name)).join(', ') || 'none';
    throw new Error(`"apiVersion" is ${JSON.stringify(version)}, which no route has. There are: ${names}.`);
  }

  /** Gives each controller its own copy of a handler that it shares, since versions may differ. Says if any did. */
  unshareHandlers(): boolean {
    const sharers = new Map<unknown, Route[]>();
    for (const route of this.routes)
      sharers.set(route.handler, [...(sharers.get(route.handler) ?? []), route]);
    const shared = [...sharers.values()].filter((routes) => routes.length > 1).flat();
    const before = shared.map(({ handler }) => handler);
    for (const route of shared) unshareHandler(route);
    return shared.some(({ handler }, i) => handler !== before[i]);
  }

  /** Hides the routes that do not answer a version from @nestjs/swagger, and documents how to ask for the others. */
  select(version: string, writer: MetadataWriter): void {
    const versioning = this.config.getVersioning()!;
    const inUri = versioning.type === VersioningType.URI;
    const header = versionHeader(versioning, version);
    const own = new Set(this.routes.filter((route) => versionsOf(route, this.config).includes(version)));
    const taken = new Set(inUri ? [] : [...own].flatMap(operationsOf));
    for (const route of this.routes) {
      const isNeutral = versionsOf(route, this.config).includes(VERSION_NEUTRAL);
      if (!own.has(route) && (!isNeutral || operationsOf(route).every((operation) => taken.has(operation))))
        writer.set(EXCLUDED_ENDPOINT, { disable: true }, route.handler);
      else if (inUri) writer.set(VERSION, [own.has(route) ? version : VERSION_NEUTRAL], route.handler);
      else if (header && !isNeutral) addHeader(route, header, writer);
    }
  }
}

function addHeader({ controller, handler }: Route, header: Parameter, writer: MetadataWriter): void {
  const ofHandler = metadata<Parameter[]>(SWAGGER.parameters, handler) ?? [];
  const isStated = [...ofHandler, ...(metadata<Parameter[]>(SWAGGER.headers, controller) ?? [])].some(
    (other) => other.in === 'header' && other.name.toLowerCase() === header.name.toLowerCase(),
  );
  if (!isStated) writer.set(SWAGGER.parameters, [...ofHandler, header], handler);
}
