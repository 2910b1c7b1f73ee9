import { isAdvice } from '../schema/findings.js';
import { requiredNameFaults } from './check/required-names.js';
import { defaultFaults, exampleFaults } from './check/stated-values.js';
import { counted, everyFaultLine, foldedLines, isError } from './fault-report.js';
import { describeFlags, parseFlags } from './flags.js';
import { PROJECT_FLAGS, readProject } from './project/project.js';
import { loadSchemas } from './project/schema-set.js';

const FLAGS = {
  strict: { help: 'Count warnings as errors' },
  all: { help: 'List every warning, not one line for each kind' },
  ...PROJECT_FLAGS,
};

const HELP = `Usage: api-kit check [folder...] [options]

Finds what would stop the boot, examples and defaults that break their schema, misspelt keywords,
undeclared "required" names and risky patterns. Exits with 1 on an error.

Options:
${describeFlags(FLAGS)}`;

/** `api-kit check`. Gives the exit code. */
export async function checkCommand(args: string[]): Promise<number> {
  const line = parseFlags(args, FLAGS);
  if (line.flags.has('help')) {
    console.log(HELP);
    return 0;
  }
  const project = await readProject(line);
  const set = await loadSchemas(project);
  const faults = [
    ...set.faults,
    ...(await defaultFaults(set)),
    ...(await exampleFaults(set)),
    ...requiredNameFaults(set),
  ];
  const strict = line.flags.has('strict') || project.options.strict;
  const lines = everyFaultLine(
    strict
      ? [...new Set(faults)].map((fault) => (isAdvice(fault) ? fault : { ...fault, severity: 'error' }))
      : faults,
  );
  for (const { text } of line.flags.has('all') ? lines : foldedLines(lines)) console.log(text);

  if (!project.filters && set.usedFilters.length > 0) {
    console.log(
      `Taken on trust: the filters ${set.usedFilters.join(', ')}. To have the names checked, list the app's with --filters.`,
    );
  }
  const errors = lines.filter(({ fault }) => isError(fault)).length;
  console.log(
    `Checked ${counted(set.fileCount, 'file')}: ${counted(errors, 'error')}, ${counted(lines.length - errors, 'warning')}.`,
  );
  return errors > 0 ? 1 : 0;
}
