// Which operation, status or media type of one version stands for which of the other.
import type { MediaType, Operation } from '../contract/operation.js';
import { matchesMediaRange, mediaTypeOf } from '../http/media-type.js';

/** A path or an operation's name without the names of its parameters. */
export const withoutNames = (template: string): string => template.replace(/\{[^}]*\}/g, '{}');

const basesOf = ({ basePaths }: Operation): string[] =>
  (basePaths.length > 0 ? basePaths : ['']).map((base) => base.replace(/\/$/, ''));

/** The URL paths of an operation, under each of its servers. */
export const urlsOf = (operation: Operation): string[] =>
  basesOf(operation).map((base) => withoutNames(base + operation.path));

/** For each old operation that is still there, the new one: at the same URL, or else at the same path. */
export function pairOperations(
  before: readonly Operation[],
  after: readonly Operation[],
): Map<Operation, Operation> {
  const pairs = new Map<Operation, Operation>();
  const free = new Set(after);
  const spellings: ((operation: Operation) => string[])[] = [
    (operation) => basesOf(operation).map((base) => base + operation.path),
    urlsOf,
    ({ path }) => [withoutNames(path)],
  ];
  for (const spell of spellings) {
    const keysOf = (operation: Operation): string[] =>
      spell(operation).map((path) => `${operation.method} ${path}`);
    const byKey = new Map(
      [...free].flatMap((operation) => keysOf(operation).map((key) => [key, operation] as const)),
    );
    for (const old of before.filter((operation) => !pairs.has(operation))) {
      const found = keysOf(old)
        .map((key) => byKey.get(key))
        .find((operation) => operation && free.delete(operation));
      if (found) pairs.set(old, found);
    }
  }
  return pairs;
}

/** The parameters of a media type, such as a version. A charset does not make another type. */
const parametersOf = (range: string): string =>
  range
    .toLowerCase()
    .replace(/[\s"]/g, '')
    .split(';')
    .slice(1)
    .filter((parameter) => parameter !== '' && !parameter.startsWith('charset='))
    .sort()
    .join(';');

/** The narrowest of the entries whose range holds all of another entry's. */
export function mediaCovering(entries: readonly MediaType[], { range }: MediaType): MediaType | undefined {
  const narrowness = ({ range: own }: MediaType): number =>
    mediaTypeOf(own).replaceAll('*', '').length + (parametersOf(own) === '' ? 0 : 0.5);
  return entries
    .filter(
      (entry) =>
        matchesMediaRange(mediaTypeOf(range), mediaTypeOf(entry.range)) &&
        ['', parametersOf(range)].includes(parametersOf(entry.range)),
    )
    .sort((a, b) => narrowness(b) - narrowness(a))[0];
}

/** Whether a key of `responses` is a success or a redirect. */
export const isSuccess = (status: string): boolean => /^[23]/.test(status);

/** The key of `responses` that describes all of another key. Beside a success, `default` stands for errors alone. */
export function statusCovering(responses: ReadonlyMap<string, unknown>, status: string): string | undefined {
  const hasOwnSuccess = isSuccess(status) && [...responses.keys()].some(isSuccess);
  return [status, `${status[0]}XX`, ...(hasOwnSuccess ? [] : ['default'])].find((key) => responses.has(key));
}
