// Works out a route's paths as Nest's router does, from the global prefix, its exclusions and URI versioning.
import { RequestMethod, VERSION_NEUTRAL, VersioningType } from '@nestjs/common';
import type { ApplicationConfig } from '@nestjs/core';
import type { Route } from '../nest/routes.js';
import { versionsOf } from '../openapi/api-versions.js';

/** A path with and without each optional part, such as `{/:id}`. */
function withOptions(path: string): string[] {
  const group = /\{([^{}]*)\}|(\/:\w+)\?/.exec(path);
  if (!group) return [path];
  return [group[1] ?? group[2]!, ''].flatMap((text) => withOptions(path.replace(group[0], () => text)));
}

/** A path of Express or Fastify as OpenAPI writes it. */
function asTemplate(path: string): string {
  const token = /\\(.)|::|\[:\]|([:*])(?:"([^"]+)"|([$\p{ID_Continue}]*))(?:\([^/]*\))?/gu;
  return path.replace(token, (whole, escaped?: string, sign?: string, quoted?: string, plain?: string) => {
    if (!sign) return escaped ?? ':';
    const name = quoted ?? (plain || (sign === '*' ? 'path' : undefined));
    return name === undefined ? whole : `{${name}}`;
  });
}

/** Every path under which an app serves a route, with `{variables}`. */
export function servedPaths(route: Route, config: ApplicationConfig): string[] {
  const versioning = config.getVersioning();
  const versions =
    versioning?.type === VersioningType.URI
      ? versionsOf(route, config).map((version) =>
          version === VERSION_NEUTRAL
            ? ''
            : `${versioning.prefix === false ? '' : (versioning.prefix ?? 'v')}${version}`,
        )
      : [''];
  const isExcluded = (path: string): boolean =>
    (config.getGlobalPrefixOptions().exclude ?? []).some(
      ({ requestMethod, pathRegex }) =>
        ['ALL', undefined, route.method].includes(RequestMethod[requestMethod]) && pathRegex.test(path),
    );
  return route.paths
    .flatMap((path) =>
      versions.map((version) => `/${isExcluded(path) ? '' : config.getGlobalPrefix()}/${version}/${path}`),
    )
    .flatMap(withOptions)
    .map((path) =>
      asTemplate(path)
        .replace(/\/+/g, '/')
        .replace(/(.)\/$/, '$1'),
    );
}
