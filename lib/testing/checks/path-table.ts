import { nearest } from '../../options/nearest.js';
import type { Violation } from '../../validation/violation.js';
import type { Operation } from '../../contract/operation.js';
import { type PathMatch, PathTemplate, segmentsOf } from './path-template.js';
import { undocumented } from './violations.js';

export interface OperationMatch extends PathMatch {
  readonly operation: Operation;
}

export interface NoOperation {
  readonly violation: Violation;
  readonly matchedPath: string | undefined;
}

/** Sorts the more literal match first. The first segment that differs decides, as in a router. */
function byRank({ ranks: a }: PathMatch, { ranks: b }: PathMatch): number {
  const at = a.findIndex((rank, i) => rank !== b[i]);
  return at < 0 ? 0 : a[at]! > b[at]! ? -1 : 1;
}

/** Finds the operation of a request. */
export class PathTable {
  private readonly routes: { operation: Operation; template: PathTemplate }[];

  constructor(operations: readonly Operation[], stripPrefixes: readonly string[]) {
    // Prefixes and base paths are optional: a test often calls the app without the gateway that adds them.
    this.routes = operations.flatMap((operation) =>
      ['', ...stripPrefixes].flatMap((prefix) =>
        [...new Set(['/', ...operation.basePaths])].map((base) => ({
          operation,
          template: new PathTemplate([prefix, base, operation.path].flatMap(segmentsOf)),
        })),
      ),
    );
  }

  find(method: string, path: string): OperationMatch | NoOperation {
    const sent = segmentsOf(path);
    const slashDiffers = ({ operation }: OperationMatch): number =>
      Number(operation.path.endsWith('/') !== path.endsWith('/'));
    const matches = this.routes
      .flatMap(({ operation, template }) => {
        const match = template.match(sent);
        return match ? { ...match, operation } : [];
      })
      .sort((a, b) => byRank(a, b) || slashDiffers(a) - slashDiffers(b));
    const found = matches.find(({ operation }) => operation.method === method);
    if (found) return found;

    const matchedPath = matches[0]?.operation.path;
    if (matchedPath === undefined) {
      const message = `The path ${path} is not documented. ${this.advice(sent)}`;
      return { matchedPath, violation: undocumented('path', message) };
    }
    const message = `${method} is not documented for ${matchedPath}, which has ${this.methodsOf(matchedPath)}.`;
    return { matchedPath, violation: undocumented('method', message) };
  }

  private advice(sent: readonly string[]): string {
    for (let cut = 1; cut < sent.length; cut++) {
      const rest = sent.slice(cut);
      const route = this.routes.find(({ template }) => template.match(rest)?.ranks[0] === Infinity);
      if (route) {
        const prefix = `/${sent.slice(0, cut).join('/')}`;
        return `The nearest is ${route.operation.path}; if ${prefix} is a prefix, add it to stripPrefixes.`;
      }
    }
    const paths = new Map(
      this.routes.map(({ operation, template }) => [template.filledFrom(sent), operation.path]),
    );
    const closest = nearest(sent.join('/'), paths.keys(), Infinity);
    if (closest === undefined) return 'The document has no operations.';
    return `The nearest is ${paths.get(closest)} (${this.methodsOf(paths.get(closest)!)}).`;
  }

  private methodsOf(path: string): string {
    const methods = this.routes.flatMap(({ operation }) => (operation.path === path ? operation.method : []));
    return [...new Set(methods)].join(', ');
  }
}
