import { appendFileSync, existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Operation } from '../../contract/operation.js';
import { type ContractCoverage, coverageOf, type Tally } from './contract-coverage.js';
import { headingLine, seenLine } from './coverage-file.js';
import { newCoverageFile } from './coverage-folder.js';

const labelOf = ({ method, path }: Operation): string => `${method} ${path}`;

/** Notes what one contract has seen, in memory and in a file of its own. */
export class CoverageRecorder {
  private readonly tally: Tally;
  private readonly folder: string | undefined;
  private file: string | undefined;

  constructor(
    private readonly name: string,
    operations: readonly Operation[],
    folder: string | false,
  ) {
    this.tally = new Map(
      operations.map((operation) => [
        labelOf(operation),
        new Map([...operation.responses.keys()].map((status) => [status, false])),
      ]),
    );
    this.folder = folder === false ? undefined : resolve(folder);
    // The file is started now, so that a document that no test touches is reported with 0%.
    this.write('');
  }

  record(operation: Operation, status: string): void {
    const statuses = this.tally.get(labelOf(operation))!;
    if (statuses.get(status)) return;
    statuses.set(status, true);
    this.write(seenLine(labelOf(operation), status));
  }

  coverage(): ContractCoverage {
    return coverageOf(this.name, this.tally);
  }

  private write(line: string): void {
    if (this.folder === undefined) return;
    try {
      if (this.file !== undefined && existsSync(this.file)) return appendFileSync(this.file, line);
      // A new file is also needed if the folder was cleared during the run: a line with no heading is a damaged file.
      this.file = newCoverageFile(this.folder);
      appendFileSync(this.file, headingLine(this.name, this.tally) + line);
    } catch (cause) {
      const remedy = 'Set the option coverageDir to another folder, or to false.';
      throw new Error(
        `Coverage cannot be written to ${this.folder}: ${(cause as Error).message}. ${remedy}`,
        { cause },
      );
    }
  }
}
