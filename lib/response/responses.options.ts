/** How successful responses are sent and checked. */
export interface ResponseOptions {
  /**
   * Whether every route is enveloped; `@Enveloped(false)` opts out.
   * @default false
   */
  envelope?: boolean;
  /**
   * Whether the envelope's `meta` has a `timestamp`.
   * @default true
   */
  timestamp?: boolean;
  /**
   * Whether envelopes and errors are indented.
   * @default debug
   */
  prettyPrint?: boolean;
  /**
   * What a response that breaks its `@MapResponse` schema leads to: a 500, a log line, or no check at all.
   * @default 'enforce'
   */
  validate?: 'enforce' | 'log' | 'off';
  /**
   * Whether a `@MapResponse` leaves out what its schema does not declare, and `writeOnly` values. Where this is not
   * stated, the first undeclared property that a route sends draws advice.
   * @default 'keep'
   */
  undeclared?: 'keep' | 'drop';
}

/** The options with their defaults. `undeclared` stays absent, since that draws advice. */
export type ResponseSettings = Required<Omit<ResponseOptions, 'undeclared'>> &
  Pick<ResponseOptions, 'undeclared'>;
