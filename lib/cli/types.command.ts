import { resolve } from 'node:path';
import { defaultFaults } from './check/stated-values.js';
import { counted, faultLines, isError, shownPath } from './fault-report.js';
import { describeFlags, parseFlags, splitNames } from './flags.js';
import { type Project, PROJECT_FLAGS, readProject } from './project/project.js';
import { loadSchemas } from './project/schema-set.js';
import { readGenerated, writeGenerated } from './types/output-file.js';
import { typesModule } from './types/types-module.js';
import { watchSchemas } from './types/watch.js';
import { UsageError } from './usage-error.js';

const FLAGS = {
  out: { value: '<file>', help: 'The TypeScript file to write' },
  check: { help: 'Write nothing, and exit with 1 if the file is stale' },
  watch: { help: 'Write again whenever a schema file changes' },
  groups: { value: '<a,b>', repeats: true, help: 'Also write the types for these $groups together' },
  ...PROJECT_FLAGS,
};

const HELP = `Usage: api-kit types [folder...] --out <file> [options]

Writes the types of requests as a handler sees them, and of responses as they are sent.

Options:
${describeFlags(FLAGS)}`;

async function generate(
  project: Project,
  groups: string[][],
  out: string,
  onlyCheck: boolean,
): Promise<number> {
  const shown = shownPath(out);
  const current = readGenerated(out);
  // Which filters the app has makes no difference to a type.
  const set = await loadSchemas({ ...project, filters: undefined });
  const errors = faultLines(set.faults.filter(isError));
  if (errors.length > 0) {
    for (const { text } of errors) console.log(text);
    console.log(`No types were written: the schemas have ${counted(errors.length, 'error')}.`);
    return 1;
  }
  // The server never fills in such a default, so the types just leave its property optional.
  const brokenDefaults = (await defaultFaults(set)).map((fault) => ({
    ...fault,
    severity: 'warning' as const,
  }));
  for (const { text } of faultLines(brokenDefaults)) console.log(text);
  const text = typesModule(set, groups);
  if (current === text) console.log(`${shown} is up to date.`);
  else if (onlyCheck) {
    console.log(
      `${shown} is ${current === undefined ? 'missing' : 'stale'}. Run this command without --check.`,
    );
    return 1;
  } else {
    writeGenerated(out, text);
    console.log(`Wrote ${shown}.`);
  }
  return 0;
}

/** `api-kit types`. Gives the exit code; with `--watch` it runs until it is interrupted. */
export async function typesCommand(args: string[]): Promise<number> {
  const line = parseFlags(args, FLAGS);
  const { flags } = line;
  if (flags.has('help')) {
    console.log(HELP);
    return 0;
  }
  if (flags.has('check') && flags.has('watch')) throw new UsageError('Give --check or --watch, not both.');
  const project = await readProject(line);
  const out = flags.get('out')?.[0] ?? project.types.out;
  if (!out) throw new UsageError('Name the file to write, with --out or as "types.out" in the config.');
  if (!/\.[cm]?ts$/.test(out))
    throw new UsageError(`The file to write must end in .ts, but is ${shownPath(resolve(out))}.`);
  const groups = [...(project.types.groups ?? []), ...(flags.get('groups') ?? []).map(splitNames)];
  const once = (): Promise<number> => generate(project, groups, resolve(out), flags.has('check'));
  if (!flags.has('watch')) return once();
  return watchSchemas([...project.folders, ...Object.values(project.options.schemaRoots ?? {})], once);
}
