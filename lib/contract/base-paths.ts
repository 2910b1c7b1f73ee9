import { valueAt } from '../schema/json-pointer.js';
import { isList, isObject } from '../schema/json.js';

const pathOf = (url: string): string => url.replace(/^([^/]*:)?\/\/[^/]*|^\.(?=\/|$)/, '');

/**
 * The URL paths of the first `servers` list that is not empty. Pass the operation's, the path's, then the
 * document's.
 */
function basePathsOfServer(server: unknown): string[] {
  const url = valueAt(server, ['url']);
  if (typeof url !== 'string') return [];
  const variables = valueAt(server, ['variables']);
  let urls = [url];
  for (const [name, variable] of Object.entries(isObject(variables) ? variables : {})) {
    const listed = valueAt(variable, ['enum']);
    // With no list of values the variable stays a template. Its default is tried too, as it may hold slashes.
    const values = isList(listed) ? listed : [valueAt(variable, ['default']), `{${name}}`];
    const texts = values.filter((value) => value !== undefined).map(String);
    urls = urls.flatMap((partial) => texts.map((text) => partial.replaceAll(`{${name}}`, () => text)));
  }
  // An unresolved variable at the start stands for an origin, not for a path segment.
  return urls.map((whole) => pathOf(whole).replace(/^\{[^}]*\}/, ''));
}

/** The paths of the first `servers` that has any, given from the operation's out to the document's. */
export function basePathsOf(...levels: unknown[]): string[] {
  const servers = levels.filter(isList).find((list) => list.length > 0) ?? [];
  return [...new Set(servers.flatMap(basePathsOfServer))];
}
