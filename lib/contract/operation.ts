import type { Place } from '../schema/schema-fault.js';
import type { Direction } from '../shaping/one-way.js';

/** The place of a schema in the document, and whether a request or a response must meet the schema. */
export interface SchemaUse extends Place {
  readonly direction: Direction;
}

export interface MediaType {
  /** As it is written, such as `image/*`. */
  readonly range: string;
  readonly schema: SchemaUse | undefined;
}

/** A parameter of a request, or a header of a response. */
export interface Parameter {
  readonly name: string;
  readonly part: 'params' | 'query' | 'headers' | 'cookies';
  readonly required: boolean;
  /** OpenAPI's `style`, or `json` and `text` for a parameter with `content`. */
  readonly style: string;
  readonly explode: boolean;
  readonly allowsEmpty: boolean;
  readonly schema: SchemaUse | undefined;
}

export interface DocumentedResponse {
  readonly headers: readonly Parameter[];
  readonly content: readonly MediaType[];
}

/** One method of one path, with every reference followed. */
export interface Operation {
  /** In upper case. */
  readonly method: string;
  readonly path: string;
  /** The URL paths of the operation's `servers`. They may hold `{variables}`. */
  readonly basePaths: readonly string[];
  readonly parameters: readonly Parameter[];
  readonly body: { readonly required: boolean; readonly content: readonly MediaType[] };
  /** By `200`, `4XX` or `default`. */
  readonly responses: ReadonlyMap<string, DocumentedResponse>;
}
