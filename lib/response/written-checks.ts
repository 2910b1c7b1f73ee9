import { mediaFor } from '../contract/media-choice.js';
import { documentedStatus } from '../contract/operation.js';
import { isJsonType, mediaTypeOf } from '../http/media-type.js';
import { typesOf } from '../schema/graph/applicators.js';
import type { SchemaNode } from '../schema/graph/schema-node.js';
import type { ResponseCheck } from './response-check.js';
import type { WrittenBody, WrittenResponses } from './written-responses.js';

/** What an OpenAPI file says of one answer: how to check and label it, or why it is not documented. */
export type Ruling = { readonly owner: WrittenResponses } & (
  | { readonly breach: string; readonly wantsNoBody?: boolean }
  | {
      readonly breach?: undefined;
      readonly check?: ResponseCheck;
      /** The documented type, for an answer whose handler has set none. */
      readonly contentType?: string;
    }
);

/** The media type that a value is sent as where the handler has set none. */
function assumedType(bodies: readonly WrittenBody[], value: unknown): string | undefined {
  const stated = bodies.map(({ range }) => range).filter((range) => !range.includes('*'));
  const json = mediaFor(bodies, 'application/json')
    ? 'application/json'
    : stated.find((range) => isJsonType(mediaTypeOf(range)));
  return json ?? (typeof value === 'object' ? undefined : stated[0]);
}

/** Finds the check of an answer by its status and media type, among the responses that one route takes from files. */
export class WrittenChecks {
  private readonly byStatus = new Map<string, { owner: WrittenResponses; bodies: readonly WrittenBody[] }>();
  private readonly whole: WrittenResponses | undefined;
  /** Made on first use, since most documented statuses are errors that no handler returns. */
  private readonly checks = new Map<WrittenBody, ResponseCheck>();

  constructor(
    written: readonly WrittenResponses[],
    private readonly checkOf: (node: SchemaNode, owner: WrittenResponses) => ResponseCheck,
  ) {
    for (const owner of written) {
      for (const [key, bodies] of owner.byStatus) {
        this.byStatus.set(key, { owner, bodies });
        if (owner.coversSuccess && !this.byStatus.has('2XX')) this.byStatus.set('2XX', { owner, bodies });
      }
    }
    this.whole = written.find(({ isComplete }) => isComplete);
  }

  /**
   * `undefined` where the files say nothing of the status.
   *
   * @param value What is sent; `undefined` where that is nothing.
   * @param isOpaque Whether only the status can be judged, as of a redirect or a stream.
   */
  rulingOn(
    status: number,
    contentType: string | undefined,
    value: unknown,
    isOpaque: boolean,
  ): Ruling | undefined {
    const key = documentedStatus(this.byStatus, status);
    if (key === undefined) return this.whole && { owner: this.whole, breach: `the status ${status}` };
    const { owner, bodies } = this.byStatus.get(key)!;
    if (isOpaque) return { owner };
    if (bodies.length === 0) {
      const isEmpty = value === undefined || value === null || value === '';
      return isEmpty ? { owner } : { owner, breach: `a body with the status ${status}`, wantsNoBody: true };
    }
    const type = contentType ?? assumedType(bodies, value) ?? 'application/json';
    const body = mediaFor(bodies, type);
    if (!body) return { owner, breach: `the media type ${mediaTypeOf(type)} with the status ${status}` };
    const ruling = {
      owner,
      contentType: contentType === undefined && type !== 'application/json' ? type : undefined,
    };
    const { node } = body;
    // Text such as XML is not parsed, so a schema of its structure cannot be checked.
    const isUnparsed =
      node &&
      typeof value === 'string' &&
      !isJsonType(mediaTypeOf(type)) &&
      typesOf(node)?.includes('string') === false;
    if (!node || isUnparsed) return ruling;
    if (!this.checks.has(body)) this.checks.set(body, this.checkOf(node, owner));
    return { ...ruling, check: this.checks.get(body) };
  }
}
