import { valueAt } from '../schema/json-pointer.js';
import type { Violation } from '../validation/violation.js';
import { messageOf } from './checks/message.js';
import { PathTable } from './checks/path-table.js';
import { requestViolations } from './checks/request-check.js';
import { responseViolations } from './checks/response-check.js';
import { checkOptions, type ContractOptions } from './contract.options.js';
import type { ContractCoverage } from './coverage/contract-coverage.js';
import { defaultCoverageDir } from './coverage/coverage-folder.js';
import { CoverageRecorder } from './coverage/coverage-recorder.js';
import { type LoadedDocument, loadDocument } from '../contract/loaded-document.js';
import { documentedStatus, type Operation } from '../contract/operation.js';
import { describeFault } from '../schema/schema-fault.js';
import type { ContractRequest, ContractResponse, ContractResult } from './exchange.js';

const resultOf = (errors: Violation[], matchedPath: string | undefined): ContractResult => ({
  valid: errors.length === 0,
  errors,
  matchedPath,
});

/** An OpenAPI 3.0, 3.1 or 3.2 document that requests and responses are checked against. */
export class OpenApiContract {
  /** The document's faults that did not stop the loading, each with its file and line. */
  readonly warnings: readonly string[];

  private constructor(
    /** Names the document in failures and reports. */
    readonly name: string,
    /** @internal */
    readonly paths: PathTable,
    /** @internal */
    readonly document: LoadedDocument,
    private readonly recorder: CoverageRecorder,
  ) {
    this.warnings = document.warnings;
  }

  /**
   * Loads a document, or a JSON or YAML file, with the files that it refers to. Rejects with all their faults,
   * unless `tolerant` is set.
   *
   * @example
   * ```ts
   * const contract = await OpenApiContract.load('openapi.yaml', { stripPrefixes: ['/api'] });
   * const { valid, errors } = contract.validateResponse({ method: 'GET', path: '/api/books', status: 200, body: [] });
   * ```
   */
  static async load(document: object | string, options: ContractOptions = {}): Promise<OpenApiContract> {
    checkOptions(options);
    const loaded = await loadDocument(document, options);
    const { files, operations } = loaded;

    const title = valueAt(files.root.value, ['info', 'title']);
    const name = options.name ?? (typeof title === 'string' && title ? title : 'API');
    const recorder = new CoverageRecorder(name, operations, options.coverageDir ?? defaultCoverageDir());
    return new OpenApiContract(
      name,
      new PathTable(operations, options.stripPrefixes ?? []),
      loaded,
      recorder,
    );
  }

  /** Checks the status, headers and body of a response. A valid response counts towards coverage. */
  validateResponse(response: ContractResponse): ContractResult {
    const message = messageOf(response, 'validateResponse');
    const { status } = response;
    if (!Number.isInteger(status) || status < 100 || status > 599)
      throw new TypeError('validateResponse: "status" must be a number from 100 to 599.');
    const match = this.paths.find(message.method, message.path);
    if ('violation' in match) return resultOf([match.violation], match.matchedPath);
    const { operation } = match;
    const errors =
      this.faultsOf(operation) ?? responseViolations(operation, status, message, this.document.schemas);
    if (errors.length === 0) this.recorder.record(operation, documentedStatus(operation.responses, status)!);
    return resultOf(errors, operation.path);
  }

  /** Checks the parameters and body of a request. */
  validateRequest(request: ContractRequest): ContractResult {
    const message = messageOf(request, 'validateRequest');
    const match = this.paths.find(message.method, message.path);
    if ('violation' in match) return resultOf([match.violation], match.matchedPath);
    const errors = this.faultsOf(match.operation) ?? requestViolations(match, message, this.document.schemas);
    return resultOf(errors, match.operation.path);
  }

  /** What this object has seen so far. `api-kit coverage` merges all test files and workers. */
  coverage(): ContractCoverage {
    return this.recorder.coverage();
  }

  /** Why an operation cannot be checked, where it reaches a fault that `tolerant` let pass. */
  private faultsOf(operation: Operation): Violation[] | undefined {
    const faults = this.document.broken.get(operation);
    if (!faults) return undefined;
    return [...new Set(faults.map(describeFault))].map((text) => ({
      field: '',
      pointer: '',
      keyword: 'document',
      message: `The operation cannot be checked: ${text}`,
    }));
  }
}
