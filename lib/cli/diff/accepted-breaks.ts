import type { Change } from '../../comparison/change.js';
import { withoutNames } from '../../comparison/counterparts.js';
import type { AcceptedBreak } from '../project/config-file.js';

/** A change, with the reason for which the config accepts it. */
export interface ReviewedChange extends Change {
  readonly accepted?: string;
}

/**
 * Marks the changes that the config accepts, and gives the entries that fit none. A change that is accepted for only
 * some of its operations is split, so that the others still count.
 */
export function review(
  changes: readonly Change[],
  entries: readonly AcceptedBreak[],
): { changes: ReviewedChange[]; unused: AcceptedBreak[] } {
  const unused = new Set(entries);
  const reviewed = changes.flatMap((change): ReviewedChange[] => {
    if (change.severity === 'safe') return [change];
    const byReason = new Map<string | undefined, string[]>();
    for (const operation of change.operations) {
      const fitting = entries.filter(
        (entry) =>
          (entry.operation === undefined || withoutNames(entry.operation) === withoutNames(operation)) &&
          // The JSON report adds the other operations to a message, in brackets.
          (change.message.includes(entry.message ?? '') || entry.message!.startsWith(`${change.message} (`)),
      );
      for (const entry of fitting) unused.delete(entry);
      const reason = fitting[0]?.reason;
      byReason.set(reason, [...(byReason.get(reason) ?? []), operation]);
    }
    return [...byReason].map(([accepted, operations]) => ({
      ...change,
      operations,
      accepted,
      // The example is a value of the first operation alone.
      example: operations[0] === change.operations[0] ? change.example : undefined,
    }));
  });
  return { changes: reviewed, unused: [...unused] };
}
