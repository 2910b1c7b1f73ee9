/** What the `respond…` functions return: data with a status and meta. Only an enveloped route can send it. */
export class ApiReply<T = unknown> {
  // A reply that gets serialized was never unwrapped. An own property, so that class-transformer calls it too.
  /** @internal */
  readonly toJSON = (): never => {
    throw notEnveloped();
  };

  /** @internal */
  constructor(
    /** What is sent as the envelope's `data`. */
    readonly data: T,
    /** The status of the response; `undefined` keeps the route's status. */
    readonly status?: number,
    /** Further members for the envelope's `meta`. */
    readonly meta?: Readonly<Record<string, unknown>>,
  ) {}
}

/** The error for an `ApiReply` that is nested in other data, or returned from a route with no envelope. */
export function notEnveloped(): Error {
  return new Error(
    'The result of respondSuccess(), respondCreated() or respondNoContent() must be returned as it is, from a route ' +
      'with @Enveloped(). Add @Enveloped() to the method or its class, or set responses.envelope.',
  );
}
