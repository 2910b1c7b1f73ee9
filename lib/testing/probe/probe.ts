import { randomInt } from 'node:crypto';
import { assertOptions } from '../../options/option-checks.js';
import { describeFault } from '../../schema/schema-fault.js';
import { OpenApiContract } from '../openapi-contract.js';
import { type ProbeReport, reportOf } from './probe-report.js';
import { checkProbeOptions, type ProbeOptions } from './probe.options.js';
import { OperationProbe } from './run/operation-probe.js';
import { ProbeRun } from './run/probe-run.js';
import { labelOf, selectOperations } from './run/selection.js';
import { openTarget } from './target.js';

/** How far a run has come. */
export interface Progress {
  readonly operation: string;
  readonly finished: number;
  readonly total: number;
  readonly requests: number;
}

/** The ordinary requests that open a run go round this often, since one operation may need the ids of a later one. */
const WARM_UP_ROUNDS = 3;

/** `probe` for the command, which shows progress and names the operations that passed. */
export async function probeWithProgress(
  contract: OpenApiContract,
  options: ProbeOptions,
  onProgress?: (progress: Progress) => void,
): Promise<{ report: ProbeReport; operations: string[] }> {
  if (!(contract instanceof OpenApiContract))
    throw new TypeError('probe takes a contract first: await OpenApiContract.load(document).');
  assertOptions('probe', checkProbeOptions, options);
  const { seed = randomInt(2 ** 31), runs = 25 } = options;
  const { broken } = contract.document;
  const selected = selectOperations(contract.document.operations, options);
  const operations = selected.filter((operation) => !broken.has(operation));
  const skipped = selected.flatMap((operation) => {
    const [fault] = broken.get(operation) ?? [];
    return fault
      ? { operation: labelOf(operation), reason: `The document has a fault: ${describeFault(fault)}` }
      : [];
  });

  const target = await openTarget(options);
  const progress = { operation: '', finished: 0, total: operations.length };
  const run: ProbeRun = new ProbeRun(contract, operations, target, options, () =>
    onProgress?.({ ...progress, requests: run.requests }),
  );
  try {
    const probes = operations.map((operation) => new OperationProbe(operation, run, seed));
    const sources = probes.filter(({ operation }) => /^(GET|POST)$/.test(operation.method));
    for (let round = 0; round < WARM_UP_ROUNDS; round++)
      for (const one of sources) if (!one.hasSucceeded) await one.warmUp();
    for (const one of probes) {
      const operation = (progress.operation = labelOf(one.operation));
      const wasDown = run.isDown;
      await one.run(runs);
      const reason = wasDown ? 'The server had stopped answering.' : one.skipReason();
      if (reason) skipped.push({ operation, reason });
      progress.finished++;
    }
    const failures = probes.flatMap((one) => one.failures);
    const labels = selected.map(labelOf);
    return {
      report: reportOf(labels, { seed, requests: run.requests, failures, skipped }),
      operations: labels,
    };
  } finally {
    run.client.close();
    await target.close();
  }
}

/**
 * Sends valid and invalid requests to every operation of a contract, and reports where the server breaks it.
 * It writes and deletes, so give it a server whose data can be lost.
 *
 * @example
 * ```ts
 * const report = await probe(contract, { app, headers: { 'x-api-key': 'test' } });
 * assert(report.ok, report.toString());
 * ```
 */
export async function probe(contract: OpenApiContract, options: ProbeOptions): Promise<ProbeReport> {
  return (await probeWithProgress(contract, options)).report;
}
