import { oneLine } from '../coverage/reports.js';
import type { ProbeCheck } from './probe.options.js';

/** One fault that a probe found, with the simplest request that showed it. */
export interface ProbeFailure {
  /** Such as `POST /books`. */
  readonly operation: string;
  /** The check that failed. */
  readonly check: ProbeCheck;
  /** What is wrong. */
  readonly message: string;
  /** What was sent. Each credential is replaced by a name such as `$AUTHORIZATION`. */
  readonly request: {
    /** In upper case. */
    readonly method: string;
    /** The whole URL, with its query. */
    readonly url: string;
    /** By lower-case name. */
    readonly headers: Readonly<Record<string, string>>;
    /** The body as text. */
    readonly body?: string;
  };
  /** What came back; `undefined` where nothing did. */
  readonly response:
    | {
        /** The HTTP status. */
        readonly status: number;
        /** By lower-case name. */
        readonly headers: Readonly<Record<string, string>>;
        /** The start of the body, as text. */
        readonly body: string;
      }
    | undefined;
  /** A line for a POSIX shell that sends the request again. It takes credentials from environment variables. */
  readonly curl: string;
}

/** What a probe found. It prints as text. */
export interface ProbeReport {
  /** Whether `failures` is empty. Look at `skipped` too. */
  readonly ok: boolean;
  /** Pass this as `seed` to send the same requests again. */
  readonly seed: number;
  /** How many requests were sent. */
  readonly requests: number;
  /** One for each cause. */
  readonly failures: readonly ProbeFailure[];
  /** The operations that the probe never got to succeed. */
  readonly skipped: readonly {
    /** Such as `POST /books`. */
    readonly operation: string;
    /** Why, and what may help. */
    readonly reason: string;
  }[];
  /** The report as `api-kit probe` prints it. */
  toString(): string;
}

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** The lines that tell of one failure. A server's text cannot start a line or move the cursor. */
export function failureLines({ operation, check, message, response, curl }: ProbeFailure): string[] {
  const answer = response && `${response.status} ${response.body.slice(0, 300)}`.trim();
  const details = [message, curl, ...(answer ? [`Answer: ${answer}`] : [])];
  return [`✗ ${operation}  ${check}`, ...details.map((line) => `    ${line}`)].map(oneLine);
}

/** Makes the report of a run over the given operations. */
export function reportOf(
  operations: readonly string[],
  found: Pick<ProbeReport, 'seed' | 'requests' | 'failures' | 'skipped'>,
): ProbeReport {
  const { seed, requests, failures, skipped } = found;
  const failed = new Set(failures.map(({ operation }) => operation));
  const passed = operations.filter(
    (one) => !failed.has(one) && !skipped.some(({ operation }) => operation === one),
  );
  const text = (): string =>
    [
      ...failures.flatMap((failure) => [...failureLines(failure), '']),
      ...skipped.map(({ operation, reason }) => oneLine(`- ${operation}  skipped: ${reason}`)),
      `${passed.length} of ${counted(operations.length, 'operation')} passed, ${skipped.length} skipped, ` +
        `${counted(failures.length, 'failure')}. ${counted(requests, 'request')}, seed ${seed}.`,
    ].join('\n');
  return Object.defineProperties(
    { ok: failures.length === 0, seed, requests, failures, skipped },
    { toString: { value: text }, [Symbol.for('nodejs.util.inspect.custom')]: { value: text } },
  );
}
