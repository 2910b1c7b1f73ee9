// A pipe costs Nest a dozen promises, about a twentieth of a small request on Fastify. @MapRequest needs its pipe
// to find its app, and to run after the user's pipes. So where one app alone has a parameter and no other pipe
// applies to it, that app takes the pipe out of the parameter's metadata before Nest reads it.
import type { ExecutionContext } from '@nestjs/common';
import { metadata, NEST } from '../nest/metadata-keys.js';
import type { Route, RouteArgument } from '../nest/routes.js';
import { MappedArgument } from './request-binding.js';
import type { RequestMapper } from './request-mapper.js';

/** For each parameter that the mapper fills: the app that has it, if just one does, and its metadata as the decorator wrote it. */
const claims = new WeakMap<RouteArgument, { only?: DirectArguments; declared: RouteArgument }>();

const hasPipes = ({ controller, handler }: Route): boolean =>
  [controller, handler].some((target) => metadata(NEST.pipes, target) !== undefined);

/** Takes `@MapRequest`'s pipe off the parameters of one app, where that is safe. */
export class DirectArguments {
  /** An inherited parameter belongs to several routes. */
  private readonly routesOf = new Map<RouteArgument, Route[]>();

  /** Puts back the pipes that an earlier app took out. That app is not affected, since Nest has read its metadata. */
  constructor(routes: readonly Route[]) {
    for (const route of routes) {
      for (const entry of Object.values(route.arguments)) {
        if (entry.data instanceof MappedArgument)
          this.routesOf.set(entry, [...(this.routesOf.get(entry) ?? []), route]);
      }
    }
    for (const entry of this.routesOf.keys()) {
      const earlier = claims.get(entry);
      if (earlier) Object.assign(entry, earlier.declared);
      claims.set(entry, { only: earlier ? undefined : this, declared: { ...entry } });
    }
  }

  /** For an app with no global pipe, just before Nest adds its routes. */
  dropPipes(mapper: RequestMapper): void {
    const factory = (argument: MappedArgument, context: ExecutionContext): unknown =>
      mapper.argument(context, argument);
    for (const [entry, routes] of this.routesOf) {
      if (claims.get(entry)!.only === this && !routes.some(hasPipes))
        Object.assign(entry, { factory, pipes: [] });
    }
  }
}
