import type { ContractCoverage, CoverageShare, OperationCoverage } from './contract-coverage.js';

const REPORT_VERSION = 1;

/** Removes line breaks, so that the user's names and paths cannot start a row or a GitHub workflow command. */
export const oneLine = (text: string): string => text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ');

/** Escapes Markdown, and also `@`, `:` and `$`, which GitHub makes into mentions, emoji and formulas. */
export const escaped = (text: string): string => oneLine(text).replace(/[\\`*_[\]<>|~&#!@:$]/g, '\\$&');

const shareText = ({ covered, total, percent }: CoverageShare): string => `${covered}/${total} (${percent}%)`;

const stateOf = ({ covered, missing }: OperationCoverage): 'none' | 'some' | 'all' =>
  covered.length === 0 ? 'none' : missing.length > 0 ? 'some' : 'all';

function consoleSection({ name, operations, statuses, details }: ContractCoverage): string {
  const width = Math.max(0, ...details.map(({ operation }) => operation.length));
  const rows = details.map((detail) => {
    const mark = { none: '✗', some: '~', all: '✓' }[stateOf(detail)];
    const missing = detail.missing.length > 0 ? `missing ${detail.missing.join(' ')}` : '';
    const seen = [detail.covered.join(' '), missing].filter(Boolean).join(', ');
    return oneLine(`  ${mark} ${detail.operation.padEnd(width)}  ${seen}`).trimEnd();
  });
  return [
    `${oneLine(name)}: operations ${shareText(operations)}, statuses ${shareText(statuses)}`,
    ...rows,
    '',
  ].join('\n');
}

function markdownSection({ name, operations, statuses, details }: ContractCoverage): string {
  const rows = details.map((detail) => {
    const mark = { none: '❌', some: '🟡', all: '✅' }[stateOf(detail)];
    const cells = [detail.operation, detail.covered.join(', '), detail.missing.join(', ')].map(escaped);
    return `| ${mark} | ${cells.join(' | ')} |`;
  });
  return [
    `### Contract coverage: ${escaped(name)}`,
    '',
    `Operations ${shareText(operations)}, statuses ${shareText(statuses)}`,
    '',
    '| | Operation | Covered | Missing |',
    '| --- | --- | --- | --- |',
    ...rows,
    '',
  ].join('\n');
}

/** The report of each `--format`. Every report ends with a line break. */
export const REPORTS = {
  console: (documents: readonly ContractCoverage[]): string => documents.map(consoleSection).join('\n'),
  markdown: (documents: readonly ContractCoverage[]): string => documents.map(markdownSection).join('\n'),
  json: (documents: readonly ContractCoverage[]): string =>
    `${JSON.stringify({ version: REPORT_VERSION, documents }, null, 2)}\n`,
};
