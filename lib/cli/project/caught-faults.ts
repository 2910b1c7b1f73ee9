import { SchemaError, type SchemaFault } from '../../schema/schema-fault.js';

/** Runs a step, and gives the faults of the `SchemaError` that it throws. */
export async function faultsOf(attempt: () => unknown): Promise<readonly SchemaFault[]> {
  try {
    await attempt();
    return [];
  } catch (cause) {
    if (cause instanceof SchemaError) return cause.faults;
    throw cause;
  }
}
