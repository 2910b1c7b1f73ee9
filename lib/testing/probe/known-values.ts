import type { Operation } from '../../contract/operation.js';
import type { Random } from '../../generation/random.js';
import { getOwn, isList, isObject } from '../../schema/json.js';

/** A value that an answer had. */
interface Seen {
  readonly value: string | number;
  /** Whether the probe's own POST brought it about. */
  readonly isCreated: boolean;
  /** The path parameters of the request, by the collection that each selects from. */
  readonly within: ReadonlyMap<string, unknown>;
}

/** The properties that only wrap a resource. */
const WRAPPERS =
  /^(data|items|results?|content|records|rows|nodes?|edges|values?|payload|response|_embedded)$/i;
const MAX_PER_NAME = 500;
/** Requests share a few rows, so that one operation meets what another has stored there. */
const SHARED_ROWS = 3;

const plain = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, '');

/** The same for the singular and the plural of a regular noun. */
const stemOf = (name: string): string => plain(name).replace(/[eisy]{1,6}$/, '');

/** The variables of a path in their order, each with the stem of the segment before it. */
function variablesOf(path: string): { name: string; collection: string }[] {
  return [...path.matchAll(/\{([^}]*)\}/g)].map(({ 1: name, index }) => ({
    name: name!,
    collection: collectionOf(path.slice(0, path.lastIndexOf('/', index) + 1)),
  }));
}

const collectionOf = (path: string): string =>
  stemOf(path.split('/').findLast((segment) => segment !== '' && !segment.includes('{')) ?? '');

/** An id may be a number in a response and text in a parameter, or the other way round. */
const spellingsOf = (value: unknown): unknown[] =>
  typeof value === 'number'
    ? [value, String(value)]
    : typeof value === 'string' && String(Number(value)) === value
      ? [value, Number(value)]
      : [value];

/** The values that exist on the server: those that the caller gave, and those that answers have shown. */
export class KnownValues {
  /** By "collection name", and by the name alone. */
  private readonly seen = new Map<string, Map<string, Seen>>();
  private readonly deleted = new Set<string>();

  constructor(private readonly given: Readonly<Record<string, unknown>>) {}

  /** Notes the values in the body of a successful answer. `sent` has the request's path parameters. */
  learn(operation: Operation, sent: ReadonlyMap<string, unknown>, body: unknown): void {
    const within = new Map(
      variablesOf(operation.path).map(({ name, collection }) => [collection, sent.get(name)]),
    );
    const own = collectionOf(operation.path);
    const walk = (value: unknown, owner: string, depth: number): void => {
      if (depth > 4) return;
      if (isList(value)) for (const item of value.slice(0, 20)) walk(item, owner, depth + 1);
      else if (isObject(value)) {
        for (const [name, inner] of Object.entries(value)) {
          if (typeof inner === 'object') walk(inner, WRAPPERS.test(name) ? owner : stemOf(name), depth + 1);
          else if (
            typeof inner === 'number' ||
            (typeof inner === 'string' && inner !== '' && inner.length <= 100)
          )
            this.add(owner, name, {
              value: inner,
              within,
              isCreated: operation.method === 'POST' && owner === own,
            });
        }
      }
    };
    walk(body, own, 0);
  }

  /** Notes the path parameters in the `Location` of something that was created. */
  learnLocation(path: string, parameters: ReadonlyMap<string, string>): void {
    const variables = variablesOf(path);
    const within = new Map(variables.map(({ name, collection }) => [collection, parameters.get(name)]));
    const last = variables.at(-1);
    if (last)
      this.add(last.collection, last.name, { value: parameters.get(last.name)!, within, isCreated: true });
  }

  /** Stops offering the row that a DELETE has removed. */
  forget({ path }: Operation, sent: ReadonlyMap<string, unknown>): void {
    const last = variablesOf(path).at(-1);
    if (last && path.endsWith('}')) this.deleted.add(`${last.collection} ${String(sent.get(last.name))}`);
  }

  /** Candidates for a property or a parameter outside the path. Of what was seen, only references such as `authorId`. */
  forName(name: string): unknown[] {
    const given = this.givenFor(name);
    const [, owner, key, plural] = /^(.+?)(?:[_-]|(?=[A-Z]))(id|Id|ID|uuid|Uuid|UUID)(s?)$/.exec(name) ?? [];
    if (given.length > 0 || !owner) return given;
    const rows = this.rows(stemOf(owner), [`${stemOf(owner)} ${plain(key!)}`]);
    const values = (rows.length > 0 ? rows : this.rows(stemOf(owner), [plain(name)])).slice(0, SHARED_ROWS);
    return values.flatMap(({ value }) => spellingsOf(value)).map((value) => (plural ? [value] : value));
  }

  /** Candidates for each variable of a path, the best first. A row comes with the rows that it was found under. */
  forPath({ path }: Operation, random: Random): Map<string, unknown[]> {
    const result = new Map<string, unknown[]>();
    const parents = new Map<string, unknown>();
    for (const { name, collection } of variablesOf(path).reverse()) {
      const suffix = /(?:[_-]|(?=[A-Z]))([A-Za-z][a-z]*)$/.exec(name)?.[1] ?? name;
      const keys = [
        `${collection} ${plain(name)}`,
        `${collection} ${plain(suffix)}`,
        plain(name),
        `${collection} id`,
      ];
      const rows = random.shuffled(this.rows(collection, keys).slice(0, SHARED_ROWS));
      const given = this.givenFor(name).filter(
        (value) => !this.deleted.has(`${collection} ${String(value)}`),
      );
      const parent = parents.get(collection);
      result.set(name, [
        ...random.shuffled(given),
        ...[...(parent === undefined ? [] : [parent]), ...rows.map(({ value }) => value)].flatMap(
          spellingsOf,
        ),
      ]);
      if (given.length === 0 && parent === undefined)
        for (const [outer, value] of rows[0]?.within ?? [])
          if (!parents.has(outer)) parents.set(outer, value);
    }
    return result;
  }

  private givenFor(name: string): unknown[] {
    const value = getOwn(this.given, name);
    return value === undefined ? [] : [value, ...(isList(value) ? value : [])].flatMap(spellingsOf);
  }

  /** The living rows under the first key that has any. If the probe made some itself, only those. */
  private rows(collection: string, keys: readonly string[]): Seen[] {
    const all =
      keys
        .map((key) => this.seen.get(key))
        .find(Boolean)
        ?.values() ?? [];
    const living = [...all].filter(({ value }) => !this.deleted.has(`${collection} ${value}`));
    return living.some(({ isCreated }) => isCreated) ? living.filter(({ isCreated }) => isCreated) : living;
  }

  private add(owner: string, name: string, seen: Seen): void {
    for (const key of [`${owner} ${plain(name)}`, plain(name)]) {
      const values = this.seen.get(key) ?? new Map<string, Seen>();
      if (values.size < MAX_PER_NAME && !values.has(String(seen.value))) values.set(String(seen.value), seen);
      this.seen.set(key, values);
    }
  }
}
