import { failureLines, type ProbeReport } from './probe-report.js';

const REPORT_VERSION = 1;

/** XML cannot hold most control characters, not even as references. */
const xml = (text: string): string =>
  text
    .replace(/[^\P{Cc}\n]|[\p{Cs}\ufffe\uffff]/gu, ' ')
    .replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);

function junit({ failures, skipped, seed }: ProbeReport, operations: readonly string[]): string {
  const cases = operations.map((name) => {
    const own = failures.filter(({ operation }) => operation === name);
    const reason = skipped.find(({ operation }) => operation === name)?.reason;
    const start = `    <testcase classname="api-kit probe" name="${xml(name)}"`;
    if (own.length === 0)
      return reason ? `${start}><skipped message="${xml(reason)}"/></testcase>` : `${start}/>`;
    // Many readers show only the first <failure> of a case, so one holds all.
    const checks = [...new Set(own.map(({ check }) => check))].join(' ');
    const text = xml(own.flatMap(failureLines).join('\n'));
    return `${start}><failure type="${checks}" message="${xml(own[0]!.message)}">${text}</failure></testcase>`;
  });
  const count = (tag: string): number => cases.filter((line) => line.includes(`<${tag} `)).length;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<testsuites>',
    `  <testsuite name="api-kit probe" tests="${cases.length}" failures="${count('failure')}" skipped="${count('skipped')}">`,
    `    <properties><property name="seed" value="${seed}"/></properties>`,
    ...cases,
    '  </testsuite>',
    '</testsuites>',
  ].join('\n');
}

/** The text of each `--format`, from a report and the operations that were probed. */
export const PROBE_FORMATS = new Map<string, (report: ProbeReport, operations: readonly string[]) => string>([
  ['console', (report) => report.toString()],
  ['json', (report) => JSON.stringify({ version: REPORT_VERSION, ...report }, null, 2)],
  ['junit', junit],
]);
