import { defaultFaults } from './check/stated-values.js';
import { counted, faultLines, isError } from './fault-report.js';
import { describeFlags, parseFlags, splitNames } from './flags.js';
import { type Project, PROJECT_FLAGS, readProject } from './project/project.js';
import { loadSchemas } from './project/schema-set.js';
import { outputPath, readGenerated, updateGenerated } from './types/output-file.js';
import type { TypesOptions } from './types/type.js';
import { typesModule } from './types/types-module.js';
import { watchSchemas } from './types/watch.js';
import { UsageError } from './usage-error.js';

const FLAGS = {
  out: { value: '<file>', help: 'The TypeScript file to write' },
  check: { help: 'Write nothing, and exit with 1 if the file is stale' },
  watch: { help: 'Write again whenever a schema file changes' },
  groups: { value: '<a,b>', repeats: true, help: 'Also write the types for these $groups together' },
  'response-groups': {
    value: '<a,b>',
    repeats: true,
    help: 'Also write the types of responses for these $groups',
  },
  bind: { help: 'Have the compiler check @MapRequest and @MapResponse against the schemas' },
  ...PROJECT_FLAGS,
};

const HELP = `Usage: api-kit types [folder...] --out <file> [options]

Writes the types of requests as a handler sees them, and of responses as they are sent.

Options:
${describeFlags(FLAGS)}`;

async function generate(
  project: Project,
  options: TypesOptions,
  out: string,
  onlyCheck: boolean,
): Promise<number> {
  const current = readGenerated(out);
  // Which filters the app has makes no difference to a type.
  const set = await loadSchemas(
    { ...project, filters: undefined },
    { takesAll: options.bind, onlySources: true },
  );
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
  return updateGenerated(out, { current, text: typesModule(set, options), onlyCheck });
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
  const { types } = project;
  const out = outputPath(flags.get('out')?.[0] ?? types.out, 'types.out');
  const options: TypesOptions = {
    combinations: [...(types.groups ?? []), ...(flags.get('groups') ?? []).map(splitNames)],
    responseGroups: [
      ...(types.responseGroups ?? []),
      ...(flags.get('response-groups') ?? []).flatMap(splitNames),
    ],
    bind: flags.has('bind') || types.bind === true,
  };
  const once = (): Promise<number> => generate(project, options, out, flags.has('check'));
  if (!flags.has('watch')) return once();
  return watchSchemas([...project.folders, ...Object.values(project.options.schemaRoots ?? {})], once);
}
