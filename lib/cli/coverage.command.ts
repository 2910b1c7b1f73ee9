import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { parseArgs } from 'node:util';
import {
  clearCoverage,
  type ContractCoverage,
  defaultCoverageDir,
  oneLine,
  readCoverage,
  REPORTS,
} from '../testing/coverage/index.js';

const HELP = `Usage: api-kit coverage [folder...] [options]

Reports which operations and statuses the last test run checked against each OpenAPI document.
The folder is API_KIT_COVERAGE_DIR, else .api-kit-coverage. Several folders are merged.

Options:
  --min <percent>           fail when a document has less of its operations covered
  --min-statuses <percent>  fail when a document has less of its statuses covered
  --format <name>           console (the default), markdown or json
  --out <file>              write the report to a file, and show the console report
  --clear                   remove what was recorded, and report nothing
  -h, --help                show this text

When GITHUB_STEP_SUMMARY is set, the Markdown report is appended to that file.
Exit codes: 0 enough is covered, 1 too little is or there is no data, 2 wrong usage.
`;

interface CoverageArguments {
  readonly folders: string[];
  readonly minimum: { readonly operations: number; readonly statuses: number };
  readonly format: keyof typeof REPORTS;
  readonly out?: string;
  readonly clear?: boolean;
  readonly help?: boolean;
}

function percentOf(flag: string, text = '0'): number {
  if (/^\d+(\.\d+)?%?$/.test(text) && parseFloat(text) <= 100) return parseFloat(text);
  throw new Error(`${flag} must be a number from 0 to 100, not "${text}".`);
}

function parse(args: string[]): CoverageArguments {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      min: { type: 'string' },
      'min-statuses': { type: 'string' },
      format: { type: 'string' },
      out: { type: 'string' },
      clear: { type: 'boolean' },
      help: { type: 'boolean', short: 'h' },
    },
  });
  const { format = 'console', out, clear, help } = values;
  if (!Object.hasOwn(REPORTS, format))
    throw new Error(`--format must be console, markdown or json, not "${format}".`);
  if (out === '') throw new Error('--out needs the name of a file.');
  // Or `--clear --min 100` would pass with nothing checked.
  if (clear && !help && Object.keys(values).length > 1) throw new Error('--clear takes no other option.');
  return {
    folders: positionals.length > 0 ? positionals : [defaultCoverageDir()],
    minimum: {
      operations: percentOf('--min', values.min),
      statuses: percentOf('--min-statuses', values['min-statuses']),
    },
    format: format as keyof typeof REPORTS,
    out,
    clear,
    help,
  };
}

function shortfalls(document: ContractCoverage, minimum: CoverageArguments['minimum']): string[] {
  return (['operations', 'statuses'] as const).flatMap((kind) => {
    const { covered, total, percent } = document[kind];
    if (total === 0 || (covered * 100) / total >= minimum[kind]) return [];
    return `${oneLine(document.name)}: ${percent}% of the ${kind} are covered, below the minimum of ${minimum[kind]}%.`;
  });
}

/** Writes the reports, and gives the reasons to fail. */
function report({ folders, minimum, format, out }: CoverageArguments): string[] {
  const empty = folders.filter((folder) => readCoverage([folder]).length === 0);
  if (empty.length > 0)
    return [
      `No coverage was recorded in ${empty.join(', ')}. Run the tests that load an OpenApiContract first.`,
    ];
  const documents = readCoverage(folders);
  process.stdout.write(REPORTS[out ? 'console' : format](documents));
  if (out) {
    mkdirSync(dirname(out), { recursive: true });
    writeFileSync(out, REPORTS[format](documents));
  }
  const summary = process.env.GITHUB_STEP_SUMMARY;
  if (summary) appendFileSync(summary, `\n${REPORTS.markdown(documents)}`);
  return documents.flatMap((document) => shortfalls(document, minimum));
}

function run(args: string[]): number {
  const complain = (text: string): void => void process.stderr.write(`api-kit coverage: ${text}\n`);
  let parsed: CoverageArguments;
  try {
    parsed = parse(args);
  } catch (cause) {
    complain(`${(cause as Error).message}\nSee "api-kit coverage --help".`);
    return 2;
  }
  try {
    if (parsed.help) process.stdout.write(HELP);
    else if (parsed.clear) for (const folder of parsed.folders) clearCoverage(folder);
    else {
      const failures = report(parsed);
      failures.forEach(complain);
      if (failures.length > 0) return 1;
    }
    return 0;
  } catch (cause) {
    complain((cause as Error).message);
    return 1;
  }
}

/** Runs `api-kit coverage` and gives its exit code. */
export async function coverageCommand(args: string[]): Promise<number> {
  return Promise.resolve(run(args));
}
