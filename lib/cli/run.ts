import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { suggest } from '../options/nearest.js';
import { UsageError } from './usage-error.js';

interface Command {
  readonly summary: string;
  /** Loads the command on demand, so that no command pays for another's imports. The command returns the exit code. */
  load(): Promise<(args: string[]) => number | Promise<number>>;
}

const COMMANDS = new Map<string, Command>([
  [
    'init',
    {
      summary: 'Set up the kit in a Nest project',
      load: async () => (await import('./init.command.js')).initCommand,
    },
  ],
  [
    'check',
    {
      summary: 'Find the faults in schema files',
      load: async () => (await import('./check.command.js')).checkCommand,
    },
  ],
  [
    'types',
    {
      summary: 'Write TypeScript types for schema files',
      load: async () => (await import('./types.command.js')).typesCommand,
    },
  ],
  [
    'embed',
    {
      summary: 'Write schema files as a module, for an app that ships without them',
      load: async () => (await import('./embed.command.js')).embedCommand,
    },
  ],
  [
    'openapi',
    {
      summary: 'Write the OpenAPI document of a compiled app',
      load: async () => (await import('./openapi.command.js')).openapiCommand,
    },
  ],
  [
    'probe',
    {
      summary: 'Test a running server against its OpenAPI document',
      load: async () => (await import('./probe.command.js')).probeCommand,
    },
  ],
  [
    'sync',
    {
      summary: 'Keep the generated files up to date for "nest build" and "nest start"',
      load: async () => (await import('./sync.command.js')).syncCommand,
    },
  ],
  [
    'coverage',
    {
      summary: 'Report what the contract tests have covered',
      load: async () => (await import('./coverage.command.js')).coverageCommand,
    },
  ],
  [
    'diff',
    {
      summary: 'List the changes between two OpenAPI documents that break a client',
      load: async () => (await import('./diff.command.js')).diffCommand,
    },
  ],
]);

const HELP = `Usage: api-kit <command> [options]

Commands:
${[...COMMANDS].map(([name, { summary }]) => `  ${name.padEnd(15)}${summary}`).join('\n')}

Options:
  -h, --help     Show this, or after a command its options
  -v, --version  Show the version

Exit codes: 0 all is well, 1 findings, 2 the command could not run.`;

function version(): string {
  // The package finds itself by name, from the script that node_modules/.bin links to.
  const load = createRequire(realpathSync(process.argv[1]!));
  return (load('nestjs-api-kit/package.json') as { version: string }).version;
}

async function dispatch([name, ...args]: string[]): Promise<number> {
  if (name === undefined) {
    console.error(HELP);
    return 2;
  }
  if (name === 'help' && args[0]) return dispatch([args[0], '--help']);
  if (['help', '--help', '-h', '--version', '-v'].includes(name)) {
    console.log(name === '--version' || name === '-v' ? version() : HELP);
    return 0;
  }
  const command = COMMANDS.get(name);
  if (command) return (await command.load())(args);
  const names = [...COMMANDS.keys()];
  throw new UsageError(
    `"${name}" is not a command. ${suggest(name, names, `The commands are ${names.join(', ')}.`)}`,
  );
}

/** Runs a command line and gives its exit code. */
export async function run(args: string[]): Promise<number> {
  try {
    return await dispatch(args);
  } catch (cause) {
    // A refusal by the file system names its path and reason. Anything else is a bug, and needs its stack.
    const explained = cause instanceof UsageError || (cause instanceof Error && 'syscall' in cause);
    console.error('api-kit:', explained ? cause.message : cause);
    return 2;
  }
}
