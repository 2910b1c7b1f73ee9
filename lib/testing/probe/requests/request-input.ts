import type { MediaType, Parameter } from '../../../contract/operation.js';

/** The values of one request, before they are written as text. */
export interface RequestInput {
  /** The parameters that are sent. */
  readonly parameters: ReadonlyMap<Parameter, unknown>;
  readonly body?: {
    readonly media: MediaType;
    readonly value: unknown;
    /** Cuts the last character off the JSON. */
    readonly isMalformed?: boolean;
  };
}

/** A name and a value, both as they travel. */
export type Pair = readonly [name: string, value: string];

/** A request as it travels, but for the caller's own headers and credentials. */
export interface WireRequest {
  readonly method: string;
  /** Percent-encoded, and without the target's base path. */
  readonly path: string;
  /** Without the `?`. */
  readonly query: string;
  /** By lower-case name. */
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: Buffer;
}

/** The same input with another value of a parameter. `undefined` leaves the parameter out. */
export function withParameter(input: RequestInput, parameter: Parameter, value: unknown): RequestInput {
  const parameters = new Map(input.parameters).set(parameter, value);
  if (value === undefined) parameters.delete(parameter);
  return { ...input, parameters };
}

/** A text that is the same for two requests exactly when they are the same. */
export const keyOf = ({ body, ...rest }: WireRequest): string =>
  JSON.stringify(rest) + body?.toString('latin1');
