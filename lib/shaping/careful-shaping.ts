import type { SchemaNode } from '../schema/graph/schema-node.js';
import { acceptedSubset } from './defaults.js';
import type { Shaping } from './shaper.js';

/** How one pass differs from the plain one. */
export type Attempt = Pick<Shaping, 'fills' | 'keepsRivalNames' | 'mayFill'>;

export const PLAIN_ATTEMPT: Attempt = { fills: true };

/**
 * Shapes valid data that a plain pass has made invalid: it keeps the names that a `oneOf` depends on, and leaves out
 * the defaults that break a rule. Where dropping alone breaks one, the dropped data comes back as not valid.
 */
export function shapeCarefully<T>(
  pass: (attempt: Attempt) => T,
  isValid: (shaped: T) => boolean,
): { shaped: T; isValid: boolean } {
  const dropped = pass({ fills: false });
  const keepsRivalNames = !isValid(dropped);
  if (keepsRivalNames && !isValid(pass({ fills: false, keepsRivalNames })))
    return { shaped: dropped, isValid: false };

  const sites = new Set<SchemaNode>();
  const fill = (mayFill: (site: SchemaNode) => boolean): T => pass({ fills: true, keepsRivalNames, mayFill });
  const shaped = fill((site) => {
    sites.add(site);
    return true;
  });
  if (isValid(shaped)) return { shaped, isValid: true };

  // A default breaks a rule further up, such as `uniqueItems`. It is then left out wherever it stands.
  const only = (allowed: readonly SchemaNode[]): T => fill((site) => allowed.includes(site));
  const kept = acceptedSubset([...sites], (subset) => subset.length < sites.size && isValid(only(subset)));
  return { shaped: only(kept), isValid: true };
}
