import { appendFileSync } from 'node:fs';
import { compareDocuments } from '../comparison/compare-documents.js';
import type { LoadedDocument } from '../contract/loaded-document.js';
import { oneLine } from '../testing/coverage/index.js';
import { review } from './diff/accepted-breaks.js';
import { loadNamedDocument } from './diff/named-document.js';
import { REPORTS } from './diff/reports.js';
import { describeFlags, parseFlags } from './flags.js';
import { readConfig } from './project/config-file.js';
import { UsageError } from './usage-error.js';

const FLAGS = {
  format: { value: '<name>', help: 'console (default), markdown or json' },
  'fail-on': { value: '<severity>', help: 'breaking (default), or possible to fail on both' },
  config: { value: '<file>', help: 'The file with "diff.accept" (default: api-kit.config.*)' },
};

const HELP = `Usage: api-kit diff <old> <new> [options]

Lists what a change to an OpenAPI 3 document does to the clients of the old one.
Each document is a JSON or YAML file, or <git revision>:<file>.
Exits with 1 when a change breaks a client, unless the config accepts it.

Options:
${describeFlags(FLAGS)}

When GITHUB_STEP_SUMMARY is set, the Markdown report is appended to that file.`;

/** So many faults of a document are shown. */
const SHOWN_FAULTS = 10;

const warn = (text: string): void => console.error(`api-kit diff: ${oneLine(text)}`);

function chosen<T extends string>(flag: string, text: string | undefined, allowed: readonly T[]): T {
  const choice = allowed.find((name) => name === (text ?? allowed[0]));
  if (choice) return choice;
  throw new UsageError(
    `${flag} must be ${allowed.slice(0, -1).join(', ')} or ${allowed.at(-1)}, not "${text}".`,
  );
}

/** Tells of the faults that keep a part of a document from being compared. */
function warnOfFaults(name: string, { broken, warnings }: LoadedDocument): void {
  if (broken.size === 0) return;
  warn(`${name} has faults, so ${broken.size} of its operations cannot be compared in full.`);
  const messages = [...new Set([...broken.values()].flat().map(({ message }) => message))];
  const faults = warnings.filter((text) => messages.some((message) => text.includes(message)));
  for (const fault of faults.slice(0, SHOWN_FAULTS)) warn(fault);
}

/** `api-kit diff`. Gives the exit code. */
export async function diffCommand(args: string[]): Promise<number> {
  const { flags, positionals } = parseFlags(args, FLAGS);
  if (flags.has('help')) {
    console.log(HELP);
    return 0;
  }
  const [oldName, newName, surplus] = positionals;
  if (oldName === undefined || newName === undefined || surplus !== undefined)
    throw new UsageError('Name two documents: api-kit diff <old> <new>.');
  const format = chosen('--format', flags.get('format')?.[0], ['console', 'markdown', 'json']);
  const failOn = chosen('--fail-on', flags.get('fail-on')?.[0], ['breaking', 'possible']);
  const { config } = await readConfig(flags.get('config')?.[0]);
  const [before, after] = [await loadNamedDocument(oldName), await loadNamedDocument(newName)];
  warnOfFaults(oldName, before);
  warnOfFaults(newName, after);

  const { changes, unused } = review(await compareDocuments(before, after), config.diff?.accept ?? []);
  process.stdout.write(REPORTS[format](changes));
  for (const { operation, message } of unused)
    warn(`No change fits the accepted break ${JSON.stringify({ operation, message })}. It can be removed.`);
  const summary = process.env.GITHUB_STEP_SUMMARY;
  if (summary) appendFileSync(summary, `\n${REPORTS.markdown(changes)}`);
  const fails = changes.some(
    ({ severity, accepted }) => accepted === undefined && (severity === 'breaking' || severity === failOn),
  );
  return fails ? 1 : 0;
}
