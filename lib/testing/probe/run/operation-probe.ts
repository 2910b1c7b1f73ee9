import type { Operation } from '../../../contract/operation.js';
import { demandsCredentials } from '../credentials.js';
import type { ProbeFailure } from '../probe-report.js';
import { type LabelledRequest, RequestLabeller } from '../requests/read-back.js';
import { keyOf, type RequestInput } from '../requests/request-input.js';
import { type Case, RequestMaker } from '../requests/request-maker.js';
import { type Exchange, isSuccess, symptomsOf } from './answer-checks.js';
import { labelOf } from './selection.js';
import type { ProbeRun } from './probe-run.js';
import { shrinkSuspect } from './shrink-request.js';
import { Suspects } from './suspects.js';

/** For one operation: the systematic requests, the invalid ones, and the failures that are shrunk. */
const MAX_SYSTEMATIC = 500;
const MAX_INVALID = 500;
const MAX_SHRUNK = 10;
/** An operation is given up after so many requests that timed out. */
const MAX_TIMEOUTS = 2;

/** Probes one operation. */
export class OperationProbe {
  readonly failures: ProbeFailure[] = [];
  private readonly maker: RequestMaker;
  private readonly labeller: RequestLabeller;
  private readonly suspects = new Suspects();
  private readonly sent = new Set<string>();
  /** The statuses that valid requests got, with 0 for no answer. */
  private readonly statuses = new Set<number>();
  private firstValid: Exchange | undefined;
  private timeouts = 0;
  /** Makes the GET that follows a DELETE. */
  private readerProbe: OperationProbe | undefined;

  constructor(
    readonly operation: Operation,
    private readonly shared: ProbeRun,
    seed: number,
  ) {
    const { contract, credentials, known } = shared;
    const isSupplied = (parameter: Operation['parameters'][number]): boolean =>
      credentials.supplies(parameter, operation);
    this.maker = new RequestMaker(
      operation,
      contract.document.schemas,
      known,
      `${seed} ${labelOf(operation)}`,
      isSupplied,
    );
    this.labeller = new RequestLabeller(contract, operation, credentials);
  }

  private get isStopped(): boolean {
    return this.shared.isDown || this.timeouts >= MAX_TIMEOUTS;
  }

  /** Whether a valid request has got a 2xx or a 3xx. */
  get hasSucceeded(): boolean {
    return [...this.statuses].some((status) => status >= 200 && status < 400);
  }

  /** Sends one ordinary request, for the ids that its answer gives to other operations. */
  async warmUp(): Promise<void> {
    await this.try({ input: this.maker.make('plain'), place: '' }, true);
  }

  /** Sends all requests, and fills `failures`. */
  async run(runs: number): Promise<void> {
    const { maker, operation } = this;
    // These go first, while a DELETE still has rows to meet.
    await this.tryWithoutCredentials();
    await this.try({ input: maker.make('plain'), place: '' }, true);
    if (operation.method === 'DELETE') await this.tryAll(maker.invalid(), MAX_INVALID);
    await this.tryAll(maker.systematic(), MAX_SYSTEMATIC);
    if (operation.method !== 'DELETE') await this.tryAll(maker.invalid(), MAX_INVALID);
    for (let i = 0; i < runs && !this.isStopped; i++) await this.try({ input: maker.any(), place: '' });
    await this.conclude();
  }

  /** Why the operation cannot count as passed, or `undefined` where it can. */
  skipReason(): string | undefined {
    const statuses = [...this.statuses].sort();
    if (this.timeouts >= MAX_TIMEOUTS) return `It was given up after ${MAX_TIMEOUTS} requests timed out.`;
    if (statuses.length === 0) {
      const { required, content } = this.operation.body;
      return required && content.length > 0 && this.maker.media.length === 0
        ? `No body of the type ${content.map(({ range }) => range).join(' or ')} can be written.`
        : 'No valid request could be made. Give an example in the document, or a value in "values".';
    }
    const isExplained = this.failures.some(
      ({ check }) => check === 'serverError' || check === 'refusesValid',
    );
    const isShutOut = statuses.some((status) => status === 401 || status === 403);
    if (this.hasSucceeded || (isExplained && !isShutOut && !statuses.includes(404))) return undefined;
    const advice = isShutOut
      ? ' Give credentials in "headers".'
      : statuses.includes(404)
        ? ' Check the base path, or give an id that exists in "values".'
        : '';
    return `Valid requests got only ${statuses.map((status) => status || 'no answer').join(', ')}.${advice}`;
  }

  private async tryAll(cases: Iterable<Case>, limit: number): Promise<void> {
    for (const one of cases) {
      if (limit-- <= 0 || this.isStopped) return;
      await this.try(one);
    }
  }

  private async try({ input, place }: Case, mayRepeat = false): Promise<void> {
    const request = input && this.labeller.label(input);
    if (!request || this.isStopped || (!mayRepeat && this.sent.has(keyOf(request.wire)))) return;
    this.sent.add(keyOf(request.wire));
    const exchange = await this.send(request, place);
    if (request.label === 'valid') {
      this.statuses.add(exchange.answer.status ?? 0);
      this.firstValid ??= exchange;
    }
  }

  private async send(request: LabelledRequest, place: string, anonymous = false): Promise<Exchange> {
    const { shared, operation } = this;
    const exchange = await shared.send(operation, request, anonymous);
    const { answer } = exchange;
    if (answer.status === undefined && answer.problem === 'timeout') this.timeouts++;
    for (const symptom of symptomsOf(exchange, shared.contract, shared.checks))
      this.suspects.add(symptom, exchange, place);
    // A 202 only promises to delete.
    if (operation.method === 'DELETE' && isSuccess(answer) && answer.status !== 202)
      await this.tryReading(exchange);
    return exchange;
  }

  private async tryWithoutCredentials(): Promise<void> {
    if (!demandsCredentials(this.operation) || !this.shared.checks.has('ignoresAuth')) return;
    // A 400 or a 404 does not show whether credentials are checked, so other requests get their turn.
    for (const style of ['plain', 'least', 'fullest', 'plain', 'plain'] as const) {
      const input = this.maker.make(style);
      const request = input && this.labeller.label(input);
      if (request?.label !== 'valid' || this.isStopped) continue;
      const { answer } = await this.send(request, '', true);
      if (isSuccess(answer) || answer.status === 401 || answer.status === 403) return;
    }
  }

  /** Reads what was just deleted. A path that ends in no variable, such as `/cart`, may well be there again. */
  private async tryReading({ request: deletion }: Exchange): Promise<void> {
    const { shared, operation } = this;
    const reader = shared.operations.find(({ method, path }) => method === 'GET' && path === operation.path);
    if (!reader || !operation.path.endsWith('}') || !shared.checks.has('useAfterDelete')) return;
    const probe = (this.readerProbe ??= new OperationProbe(reader, shared, 0));
    const base = probe.maker.make('least');
    if (!base) return;
    const sentAs = (name: string, part: string): unknown =>
      [...deletion.input.parameters].find(([other]) => other.name === name && other.part === part)?.[1];
    const input: RequestInput = {
      parameters: new Map(
        [...base.parameters].map(([one, value]) => [one, sentAs(one.name, one.part) ?? value]),
      ),
    };
    const request = probe.labeller.label(input);
    if (request?.wire.path !== deletion.wire.path) return;
    const exchange = await shared.send(reader, request);
    const symptoms = symptomsOf(exchange, shared.contract, shared.checks);
    if (isSuccess(exchange.answer)) {
      const message = `After DELETE ${request.wire.path} succeeded, GET still answers ${exchange.answer.status}.`;
      this.suspects.add({ check: 'useAfterDelete', message, causes: [''] }, exchange, '');
    }
    for (const symptom of symptoms.filter(({ check }) => check === 'serverError'))
      this.suspects.add(
        { ...symptom, message: `Reading what was deleted failed. ${symptom.message}` },
        exchange,
        'read',
      );
  }

  private async conclude(): Promise<void> {
    const { shared, operation, firstValid } = this;
    const statuses = [...this.statuses];
    const alwaysFails = statuses.length > 0 && statuses.every((status) => status === 0 || status >= 500);
    const reported = new Set<string>();
    for (const [i, found] of this.suspects.distinct(alwaysFails).entries()) {
      // A request that got no answer is costly to repeat, and a DELETE cannot be repeated.
      const canShrink =
        i < MAX_SHRUNK && found.exchange.answer.status !== undefined && operation.method !== 'DELETE';
      const { symptom, exchange } = canShrink ? await shrinkSuspect(found, this.labeller, shared) : found;
      const key = [symptom.check, symptom.message, keyOf(exchange.request.wire)].join();
      if (!reported.has(key)) this.failures.push(shared.failureOf(operation, symptom, exchange));
      reported.add(key);
    }
    const isAlwaysRefused = firstValid && statuses.every((status) => status === 400 || status === 422);
    if (
      isAlwaysRefused &&
      shared.checks.has('refusesValid') &&
      !this.failures.some(({ check }) => check === 'refusesValid')
    ) {
      const message = `Every valid request was refused with ${statuses.join(' or ')}.`;
      this.failures.push(
        shared.failureOf(operation, { check: 'refusesValid', message, causes: [] }, firstValid),
      );
    }
  }
}
