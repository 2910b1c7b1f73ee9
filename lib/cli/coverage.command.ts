import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import {
  clearCoverage,
  type ContractCoverage,
  defaultCoverageDir,
  oneLine,
  readCoverage,
  REPORTS,
} from '../testing/coverage/index.js';
import { describeFlags, parseFlags } from './flags.js';
import { UsageError } from './usage-error.js';

const FLAGS = {
  min: { value: '<percent>', help: 'Fail when a document has less of its operations covered' },
  'min-statuses': { value: '<percent>', help: 'Fail when a document has less of its statuses covered' },
  format: { value: '<name>', help: 'console (default), markdown or json' },
  out: { value: '<file>', help: 'Write the report to a file, and show the console report' },
  clear: { help: 'Remove what was recorded, and report nothing' },
};

const HELP = `Usage: api-kit coverage [folder...] [options]

Reports which operations and statuses the last test run checked against each OpenAPI document.
The folder is API_KIT_COVERAGE_DIR, else .api-kit-coverage. Several folders are merged.
Exits with 1 when too little is covered or there is no data.

Options:
${describeFlags(FLAGS)}

When GITHUB_STEP_SUMMARY is set, the Markdown report is appended to that file.`;

type Minimum = Record<'operations' | 'statuses', number>;

function percentOf(flag: string, text = '0'): number {
  if (/^\d+(\.\d+)?%?$/.test(text) && parseFloat(text) <= 100) return parseFloat(text);
  throw new UsageError(`${flag} must be a number from 0 to 100, not "${text}".`);
}

function formatOf(text = 'console'): keyof typeof REPORTS {
  if (Object.hasOwn(REPORTS, text)) return text as keyof typeof REPORTS;
  throw new UsageError(`--format must be console, markdown or json, not "${text}".`);
}

function recordedIn(folders: readonly string[]): ContractCoverage[] {
  try {
    return readCoverage(folders);
  } catch (cause) {
    throw new UsageError((cause as Error).message, { cause });
  }
}

function shortfalls(document: ContractCoverage, minimum: Minimum): string[] {
  return (['operations', 'statuses'] as const).flatMap((kind) => {
    const { covered, total, percent } = document[kind];
    if (total === 0 || (covered * 100) / total >= minimum[kind]) return [];
    return `${oneLine(document.name)}: ${percent}% of the ${kind} are covered, below the minimum of ${minimum[kind]}%.`;
  });
}

/** Writes the reports, and gives the reasons to fail. */
function report(
  folders: readonly string[],
  minimum: Minimum,
  format: keyof typeof REPORTS,
  out: string | undefined,
): string[] {
  const empty = folders.filter((folder) => recordedIn([folder]).length === 0);
  if (empty.length > 0)
    return [
      `No coverage was recorded in ${empty.join(', ')}. Run the tests that load an OpenApiContract first.`,
    ];
  const documents = recordedIn(folders);
  process.stdout.write(REPORTS[out ? 'console' : format](documents));
  if (out) {
    mkdirSync(dirname(out), { recursive: true });
    writeFileSync(out, REPORTS[format](documents));
  }
  const summary = process.env.GITHUB_STEP_SUMMARY;
  if (summary) appendFileSync(summary, `\n${REPORTS.markdown(documents)}`);
  return documents.flatMap((document) => shortfalls(document, minimum));
}

/** `api-kit coverage`. Gives the exit code. */
export function coverageCommand(args: string[]): number {
  const { flags, positionals } = parseFlags(args, FLAGS);
  if (flags.has('help')) {
    console.log(HELP);
    return 0;
  }
  const folders = positionals.length > 0 ? positionals : [defaultCoverageDir()];
  if (flags.has('clear')) {
    // Otherwise `--clear --min 100` would pass with nothing checked.
    if (flags.size > 1) throw new UsageError('--clear takes no other option.');
    for (const folder of folders) clearCoverage(folder);
    return 0;
  }
  const minimum = {
    operations: percentOf('--min', flags.get('min')?.[0]),
    statuses: percentOf('--min-statuses', flags.get('min-statuses')?.[0]),
  };
  const failures = report(folders, minimum, formatOf(flags.get('format')?.[0]), flags.get('out')?.[0]);
  for (const failure of failures) console.error(`api-kit coverage: ${failure}`);
  return failures.length > 0 ? 1 : 0;
}
