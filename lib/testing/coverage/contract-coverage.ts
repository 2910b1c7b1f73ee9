/** How many operations, or statuses, the tests have covered. */
export interface CoverageShare {
  /** How many have had a valid response. */
  readonly covered: number;
  /** How many the document has. */
  readonly total: number;
  /** Rounded down to one decimal, so 100 means all. */
  readonly percent: number;
}

/** What the tests have seen of one operation. */
export interface OperationCoverage {
  /** Such as `GET /books/{id}`. */
  readonly operation: string;
  /** The documented statuses that a valid response has had: `200`, `4XX`, `default`. */
  readonly covered: string[];
  /** The documented statuses not yet covered. `default` is listed only for an operation with no other status. */
  readonly missing: string[];
}

/** What the tests have seen of one document. */
export interface ContractCoverage {
  /** The name of the contract, by default the document's title. */
  readonly name: string;
  /** The share of operations that have had a valid response. */
  readonly operations: CoverageShare;
  /** The share of documented statuses that have had a valid response. A `default` beside others is not counted. */
  readonly statuses: CoverageShare;
  /** The operations with no valid response yet. */
  readonly uncovered: string[];
  /** The covered and the missing statuses of each operation. */
  readonly details: OperationCoverage[];
}

/** By operation, then by documented status: whether it was seen. */
export type Tally = Map<string, Map<string, boolean>>;

function share(covered: number, total: number): CoverageShare {
  return { covered, total, percent: total === 0 ? 100 : Math.floor((covered * 1000) / total) / 10 };
}

export function coverageOf(name: string, tally: Tally): ContractCoverage {
  let seen = 0;
  let total = 0;
  const details = [...tally].map(([operation, statuses]) => {
    const keys = [...statuses.keys()].sort();
    const counted = keys.filter((key) => key !== 'default' || keys.length === 1);
    const missing = counted.filter((key) => !statuses.get(key));
    total += counted.length;
    seen += counted.length - missing.length;
    return { operation, covered: keys.filter((key) => statuses.get(key)), missing };
  });
  const uncovered = details.filter(({ covered }) => covered.length === 0).map(({ operation }) => operation);
  return {
    name,
    operations: share(details.length - uncovered.length, details.length),
    statuses: share(seen, total),
    uncovered,
    details,
  };
}
