import { describeFault, SchemaError, type SchemaFault, type Subject } from '../schema/schema-fault.js';

/** Collects the schema faults of a whole app, so that one failed boot reports them all. */
export class BootFaults {
  /** Each fault, with the routes that it concerns. */
  private readonly subjects = new Map<string, Set<string>>();

  get hasAny(): boolean {
    return this.subjects.size > 0;
  }

  add(subject: Subject, faults: readonly SchemaFault[]): void {
    for (const text of faults.map(describeFault))
      this.subjects.set(text, (this.subjects.get(text) ?? new Set<string>()).add(subject.toString()));
  }

  /** Runs a step of the boot. A `SchemaError` is noted under `subject`, and the result is then `undefined`. */
  async attempt<T>(subject: Subject, step: () => T | Promise<T>): Promise<T | undefined> {
    try {
      return await step();
    } catch (cause) {
      if (!(cause instanceof SchemaError)) throw cause;
      this.add(subject, cause.faults);
      return undefined;
    }
  }

  throwIfAny(): void {
    const { size } = this.subjects;
    if (size === 0) return;
    const entries = [...this.subjects].map(([text, subjects]) => `${[...subjects].join('\n')}\n  ${text}`);
    throw new Error(
      `nestjs-api-kit found ${size === 1 ? 'a fault' : `${size} faults`}:\n\n${entries.join('\n\n')}\n`,
    );
  }
}
