import type { JsonObject } from '../schema/json.js';
import type { Place } from '../schema/schema-fault.js';
import type { Direction } from '../shaping/one-way.js';

/** An object of the document, with its place. */
export interface Located extends Place {
  readonly value: JsonObject;
}

/** The place of a schema in the document, and whether a request or a response must meet the schema. */
export interface SchemaUse extends Place {
  readonly direction: Direction;
}

/** How a value is written as text. */
export interface Serialization {
  /** OpenAPI's `style`; for a parameter with `content`, `json`, `urlencoded` or `text`. */
  readonly style: string;
  readonly explode: boolean;
  /** Whether reserved characters are sent unescaped, so that a `+` is a plus. */
  readonly allowReserved: boolean;
}

/** How one field of a form is sent. */
export interface Encoding {
  /** The media ranges of its `contentType`, in lower case. Empty where none is stated. */
  readonly contentTypes: readonly string[];
  /** Absent where none of `style`, `explode` and `allowReserved` is stated. */
  readonly serialization: Serialization | undefined;
}

export interface MediaType {
  /** As it is written, such as `image/*`. */
  readonly range: string;
  readonly schema: SchemaUse | undefined;
  /** The schema of each item of a sequence such as JSON Lines (OpenAPI 3.2). */
  readonly itemSchema: SchemaUse | undefined;
  /** By the name of a form's field. */
  readonly encoding: ReadonlyMap<string, Encoding>;
  /** The values of `example` and `examples`. */
  readonly examples: readonly unknown[];
}

/** A parameter of a request, or a header of a response. */
export interface Parameter extends Serialization {
  readonly name: string;
  readonly part: 'params' | 'query' | 'headers' | 'cookies';
  readonly place: Located;
  /** Whether its value is the whole query string: `in: querystring` of OpenAPI 3.2. */
  readonly isWholeQuery: boolean;
  readonly required: boolean;
  readonly allowsEmpty: boolean;
  readonly schema: SchemaUse | undefined;
  /** The one entry of its `content`. */
  readonly media: MediaType | undefined;
  /** The values of `example` and `examples`. */
  readonly examples: readonly unknown[];
}

export interface RequestBody {
  readonly required: boolean;
  /** Empty where there is no body. */
  readonly content: readonly MediaType[];
}

export interface DocumentedResponse {
  readonly headers: readonly Parameter[];
  readonly content: readonly MediaType[];
}

/** One scheme of a security requirement. */
export interface Credential {
  /** Its key in `components.securitySchemes`. */
  readonly name: string;
  readonly scopes: readonly string[];
  /** The Security Scheme object. Absent where the document does not define the name. */
  readonly scheme: Located | undefined;
}

/** Where an operation is, and what it is called. Listing these reads nothing else of a document. */
export interface OperationSite {
  /** In upper case. */
  readonly method: string;
  readonly path: string;
  readonly operationId: string | undefined;
  /** The Operation object, which may be in another file than the document's root. */
  readonly place: Located;
  /** Its pointer in the root file, as if no `$ref` were on the way. */
  readonly pointer: string;
  /** The path item, and those that its `$ref` leads through. */
  readonly pathItem: readonly Located[];
}

/** One method of one path, with every reference followed. */
export interface Operation extends OperationSite {
  /** The URL paths of the operation's `servers`. They may hold `{variables}`. */
  readonly basePaths: readonly string[];
  /** With those of the path item. */
  readonly parameters: readonly Parameter[];
  readonly body: RequestBody;
  /** By `200`, `4XX` or `default`. */
  readonly responses: ReadonlyMap<string, DocumentedResponse>;
  /**
   * The operation's requirements, else the document's. A request must bring all credentials of one of them, so an
   * empty requirement makes credentials optional.
   */
  readonly security: readonly (readonly Credential[])[];
}

/** The key of `responses` that describes a status. */
export function documentedStatus(
  responses: ReadonlyMap<string, unknown>,
  status: number,
): string | undefined {
  return [String(status), `${Math.floor(status / 100)}XX`, 'default'].find((key) => responses.has(key));
}

/** Every schema that these parameters, bodies and responses name. */
export function schemasOf(owners: readonly (Parameter | RequestBody | DocumentedResponse)[]): SchemaUse[] {
  return owners.flatMap((owner) =>
    'content' in owner
      ? [
          ...('headers' in owner ? schemasOf(owner.headers) : []),
          ...owner.content.flatMap(({ schema, itemSchema }) => [schema ?? [], itemSchema ?? []].flat()),
        ]
      : (owner.schema ?? []),
  );
}

/** Every schema that an operation names. */
export function schemasOfOperation({ parameters, body, responses }: Operation): SchemaUse[] {
  return schemasOf([...parameters, body, ...responses.values()]);
}
