import { embedCommand } from '../embed.command.js';
import { typesCommand } from '../types.command.js';
import { type Project, readProject } from './project.js';

/** What one config file says, with no flag beside it. */
export function projectOfConfig(file: string): Promise<Project> {
  return readProject({ positionals: [], flags: new Map([['config', [file]]]) });
}

/** The files that a config asks `api-kit types` and `api-kit embed` to write. */
export function generatedFiles({ types, embed }: Project): string[] {
  return [types.out, embed.out].filter((file) => file !== undefined);
}

/** Writes those files, and gives the exit code. Faults in the schemas are printed once. */
export async function writeGeneratedFiles({ types, embed, configFile }: Project): Promise<number> {
  const args = [`--config=${configFile!}`];
  const code = types.out ? await typesCommand(args) : 0;
  return code === 0 && embed.out ? embedCommand(args) : code;
}
