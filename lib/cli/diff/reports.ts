import { SEVERITIES } from '../../comparison/change.js';
import { isList, isObject } from '../../schema/json.js';
import { escaped, oneLine } from '../../testing/coverage/index.js';
import type { ReviewedChange } from './accepted-breaks.js';

const REPORT_VERSION = 1;
const EXAMPLE_WIDTH = 240;
/** GitHub drops a step's summary that is larger than 1 MiB. */
const MARKDOWN_BYTES = 900_000;
const EXAMPLE_WORDS = { request: 'was accepted, now refused', response: 'was forbidden, may now be sent' };

/** A value as JSON in which long texts and lists give way to their length. */
function abridged(value: unknown): string {
  if (isList(value)) {
    const items = value.length > 4 ? [abridged(value[0]), `…(${value.length})`] : value.map(abridged);
    return `[${items.join(',')}]`;
  }
  if (isObject(value))
    return `{${Object.entries(value)
      .map(([name, inner]) => `${JSON.stringify(name)}:${abridged(inner)}`)
      .join(',')}}`;
  const characters = typeof value === 'string' ? [...value] : [];
  return JSON.stringify(
    characters.length > 40 ? `${characters.slice(0, 4).join('')}…(${characters.length})` : value,
  );
}

function othersOf({ operations, component }: ReviewedChange, most: number): string {
  const others = operations.slice(1);
  const more = others.length > most ? ` and ${others.length - most} more` : '';
  return `${component ? `in ${component}, which ` : ''}also reaches ${others.slice(0, most).join(', ')}${more}`;
}

/** The lines below a change's message. */
function detailsOf(change: ReviewedChange): string[] {
  const { example, operations, accepted } = change;
  const value = example ? abridged(example.value) : '';
  const cut = value.length > EXAMPLE_WIDTH ? `${value.slice(0, EXAMPLE_WIDTH)}…` : value;
  return [
    ...(example ? [`${EXAMPLE_WORDS[example.direction]}: ${cut}`] : []),
    ...(operations.length > 1 ? [othersOf(change, Infinity)] : []),
    ...(accepted === undefined ? [] : [`accepted: ${accepted}`]),
  ];
}

function totals(changes: readonly ReviewedChange[]): string {
  if (changes.length === 0) return 'No change for clients.';
  const open = changes.filter(({ accepted }) => accepted === undefined);
  const counts = SEVERITIES.map(
    (name) => `${open.filter(({ severity }) => severity === name).length} ${name}`,
  );
  return `${[...counts, ...(open.length < changes.length ? [`${changes.length - open.length} accepted`] : [])].join(', ')}.`;
}

function consoleReport(changes: readonly ReviewedChange[]): string {
  const lines = changes.flatMap((change) => {
    const operation = change.operations[0]!;
    const indent = ' '.repeat(Math.min(operation.length, 24) + 2);
    return [
      `${operation}  ${change.severity}  ${change.message}`,
      ...detailsOf(change).map((line) => indent + line),
    ];
  });
  // A method of `additionalOperations` is the user's text too, and `::` at the start of a line is a workflow command.
  const safe = lines.map((line) => oneLine(line).replace(/^(\s*):(?=:)/, '$1: '));
  return [...safe, ...(lines.length > 0 ? [''] : []), totals(changes), ''].join('\n');
}

function markdownReport(changes: readonly ReviewedChange[]): string {
  const lines = ['### API changes', '', totals(changes), ''];
  if (changes.length === 0) return lines.join('\n');
  lines.push('| | Operation | Change |', '| --- | --- | --- |');
  let bytes = 0;
  for (const [i, change] of changes.entries()) {
    const { severity, accepted, operations, message } = change;
    const mark = accepted === undefined ? { breaking: '❌', possible: '🟡', safe: '✅' }[severity] : '☑️';
    const text = [message, ...detailsOf(change)].map(escaped).join('<br>');
    const row = `| ${mark} ${severity} | ${escaped(operations[0]!)} | ${text} |`;
    if ((bytes += Buffer.byteLength(row)) > MARKDOWN_BYTES) {
      lines.push('', `${changes.length - i} more are left out. The console and JSON reports have all.`);
      break;
    }
    lines.push(row);
  }
  return [...lines, ''].join('\n');
}

function jsonReport(changes: readonly ReviewedChange[]): string {
  const entries = changes.map((change) => {
    const { operations, severity, message, example, accepted } = change;
    const isShared = operations.length > 1;
    return {
      operation: operations[0],
      severity,
      message: isShared ? `${message} (${othersOf(change, 10)})` : message,
      example: example?.value,
      operations: isShared ? operations : undefined,
      accepted,
    };
  });
  return `${JSON.stringify({ version: REPORT_VERSION, changes: entries }, null, 2)}\n`;
}

/** The report of each `--format`. Every report ends with a line break. */
export const REPORTS = { console: consoleReport, markdown: markdownReport, json: jsonReport };
