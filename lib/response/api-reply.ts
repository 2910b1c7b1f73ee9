/** What the `respond…` functions return: data with a status and meta. Only an enveloped route can send it. */
export class ApiReply<T = unknown> {
  // Its own property, so that class-transformer calls it too.
  /** @internal */
  readonly toJSON = refuse;

  /** @internal */
  constructor(
    readonly data: T,
    readonly status?: number,
    readonly meta?: Readonly<Record<string, unknown>>,
  ) {}
}

function refuse(): never {
  throw new Error(
    'The result of respondSuccess(), respondCreated() or respondNoContent() must be returned as it is, from a route ' +
      'with @Enveloped(). Add @Enveloped() to the method or its class, or set responses.envelope.',
  );
}
