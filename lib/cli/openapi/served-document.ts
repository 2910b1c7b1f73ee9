import type { OpenAPIObject } from '@nestjs/swagger';
import type { JsonObject } from '../../schema/json.js';
import { UsageError } from '../usage-error.js';
import type { LoadedApp, Setup } from './load-app.js';

/** Which of an app's documents is wanted. */
export interface Choice {
  readonly apiVersion: string | undefined;
  readonly path: string | undefined;
}

/** Where a factory of `ApiKitSwagger.setup`, in any copy of the kit, has its function for one version. */
const FOR_VERSION = Symbol.for('nestjs-api-kit.documentForVersion');

const withoutSlashes = (path: string): string => path.replace(/^\/+|\/+$/g, '');

/** The one setup that fits best, or none for an app that serves no document. */
function chooseSetup(setups: readonly Setup[], { apiVersion, path }: Choice): Setup | undefined {
  const list = setups.map((setup) => setup.path + (setup.apiVersion ? ` (version ${setup.apiVersion})` : ''));
  const served = `The app serves ${list.join(', ') || 'none'}.`;
  const atPath = setups.filter(
    (setup) => path === undefined || withoutSlashes(setup.path) === withoutSlashes(path),
  );
  if (path !== undefined && atPath.length === 0)
    throw new UsageError(`No document is set up at ${path}. ${served}`);
  const ofVersion = atPath.filter((setup) => setup.apiVersion === apiVersion);
  const ofAllVersions = atPath.filter((setup) => setup.apiVersion === undefined);
  const fitting = [ofVersion, ofAllVersions].find(({ length }) => length > 0) ?? atPath;
  if (fitting.length > 1)
    throw new UsageError(`Choose one document, with --served-at or --api-version. ${served}`);
  return fitting[0];
}

function documentOf({ document, path, apiVersion: own }: Setup, apiVersion = own): OpenAPIObject {
  if (apiVersion === own) return typeof document === 'function' ? document() : document;
  const forVersion = (document as { [FOR_VERSION]?: (version?: string) => OpenAPIObject })[FOR_VERSION];
  if (forVersion) return forVersion(apiVersion);
  throw new UsageError(`--api-version needs ApiKitSwagger.setup, but SwaggerModule.setup serves ${path}.`);
}

/** The document that an app serves, or would serve with a bare `ApiKitSwagger.setup`, in plain JSON. */
export async function servedDocument(
  { app, setups, packages }: LoadedApp,
  choice: Choice,
): Promise<JsonObject> {
  const { kit, kitModule } = await packages.kitOf(app);
  const { apiVersion } = choice;
  const setup = chooseSetup(setups, choice);
  // `app.init()` would start the app's consumers and schedules. The kit's hooks alone find its remaining boot faults.
  if (!(app as { isInitialized?: boolean }).isInitialized) {
    kitModule.configure();
    await kitModule.onApplicationBootstrap();
  }
  const document = setup
    ? documentOf(setup, apiVersion)
    : kit.ApiKitSwagger.createDocument(app, {}, { apiVersion });
  return JSON.parse(JSON.stringify(document)) as JsonObject;
}
