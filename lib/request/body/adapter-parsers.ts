import type { HttpServer } from '@nestjs/common';
import type { Route } from '../../nest/routes.js';
import { alignExpress } from './express-parsers.js';
import { alignFastify } from './fastify-parsers.js';
import { markMapped } from './mapped-routes.js';

/**
 * Where the adapters' body parsers disagree, this makes them agree, on the kit's routes alone. To be called after
 * Nest has added the body parsers and before it adds the routes.
 */
export function alignBodyParsers(adapter: HttpServer, routes: readonly Route[]): void {
  if (routes.length === 0) return;
  for (const { handler } of routes) markMapped(handler);
  if (adapter.getType() === 'fastify') alignFastify(adapter, routes);
  else if (adapter.getType() === 'express') alignExpress(adapter);
}
