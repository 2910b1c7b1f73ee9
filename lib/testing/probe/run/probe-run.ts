import type { Operation } from '../../../contract/operation.js';
import { decodeLeniently } from '../../../schema/sources/schema-sources.js';
import type { OpenApiContract } from '../../openapi-contract.js';
import { Credentials, HIDDEN } from '../credentials.js';
import { curlLine } from '../curl.js';
import { type Answer, HttpClient, pathAndQuery } from '../http-client.js';
import { KnownValues } from '../known-values.js';
import { ProbeError } from '../probe-error.js';
import type { ProbeFailure } from '../probe-report.js';
import { PROBE_CHECKS, type ProbeCheck, type ProbeOptions } from '../probe.options.js';
import type { LabelledRequest } from '../requests/read-back.js';
import type { Target } from '../target.js';
import { type Exchange, isSuccess, jsonOf, type Symptom } from './answer-checks.js';
import { labelOf } from './selection.js';

/** How much of a response's body a report keeps. */
const SHOWN_BODY_LENGTH = 2000;

/** What the operations of one run share: the connection, the credentials and the ids that answers have shown. */
export class ProbeRun {
  readonly credentials: Credentials;
  readonly known: KnownValues;
  readonly checks: ReadonlySet<ProbeCheck>;
  readonly client: HttpClient;
  requests = 0;
  /** Set once the server takes no more connections. */
  isDown = false;

  constructor(
    readonly contract: OpenApiContract,
    readonly operations: readonly Operation[],
    private readonly target: Target,
    options: ProbeOptions,
    private readonly onRequest: () => void,
  ) {
    this.credentials = new Credentials(options, operations);
    this.known = new KnownValues(options.values ?? {});
    this.checks = new Set(options.checks ?? PROBE_CHECKS);
    this.client = new HttpClient(target, options.timeout ?? 10_000);
  }

  async send(operation: Operation, request: LabelledRequest, anonymous = false): Promise<Exchange> {
    const answer = await this.client.send(this.credentials.apply(request.wire, operation, { anonymous }));
    if (answer.status === undefined && answer.problem === 'unreachable') {
      if (this.requests === 0)
        throw new ProbeError(`${this.target.origin} cannot be reached. ${answer.message}`);
      this.isDown = true;
    }
    this.requests++;
    this.onRequest();
    if (answer.status !== undefined && isSuccess(answer)) this.learn(operation, request, answer);
    return { operation, request, answer, anonymous };
  }

  /** The failure as a report shows it, with no credential in it. */
  failureOf(owner: Operation, { check, message }: Symptom, exchange: Exchange): ProbeFailure {
    const { operation, request, answer, anonymous } = exchange;
    const conceal = (text: string): string => this.credentials.conceal(text);
    const concealAll = (
      headers: Readonly<Record<string, string>>,
      more: (text: string, name: string) => string,
    ): Record<string, string> =>
      Object.fromEntries(Object.entries(headers).map(([name, text]) => [name, more(conceal(text), name)]));
    const named = (text: string): string => text.replace(new RegExp(`${HIDDEN}(\\w+)${HIDDEN}`, 'g'), '$$$1');
    const wire = this.credentials.apply(request.wire, operation, { anonymous, hidden: true });
    const url = this.target.origin + conceal(pathAndQuery(this.target, wire));
    const text = wire.body && conceal(wire.body.toString());
    const body = text === wire.body?.toString() ? wire.body : Buffer.from(text!);
    return {
      operation: labelOf(owner),
      check,
      message: conceal(message),
      request: {
        method: wire.method,
        url: named(url),
        headers: concealAll(wire.headers, named),
        ...(body && { body: text }),
      },
      response:
        answer.status === undefined
          ? undefined
          : {
              status: answer.status,
              headers: concealAll(answer.headers, (value, name) =>
                name === 'set-cookie' ? '[hidden]' : value,
              ),
              body: conceal(answer.body.toString()).slice(0, SHOWN_BODY_LENGTH),
            },
      curl: curlLine(url, { ...wire, headers: concealAll(wire.headers, (value) => value), body }),
    };
  }

  private learn(operation: Operation, { input, wire }: LabelledRequest, answer: Answer): void {
    const inPath = [...input.parameters].filter(([{ part }]) => part === 'params');
    const sent = new Map(inPath.map(([{ name }, value]) => [name, value]));
    if (operation.method === 'DELETE') return this.known.forget(operation, sent);
    this.known.learn(operation, sent, jsonOf(answer));

    // A Location is only read. Whatever host it names, nothing is sent there.
    const { location } = answer.headers;
    const { origin, basePath } = this.target;
    if (!location || !URL.canParse(location, origin)) return;
    const { pathname } = new URL(location, origin + basePath + wire.path);
    const path = pathname.startsWith(`${basePath}/`) ? pathname.slice(basePath.length) : pathname;
    const match = ['GET', 'PUT', 'PATCH', 'DELETE']
      .map((method) => this.contract.paths.find(method, path))
      .find((found) => 'operation' in found);
    if (match) {
      const parameters = new Map([...match.params].map(([name, value]) => [name, decodeLeniently(value)]));
      this.known.learnLocation(match.operation.path, parameters);
    }
  }
}
