import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import type TS from 'typescript';
import { UsageError } from '../usage-error.js';
import { findInProject } from './nest-project.js';

/** The project's own compiler, which every Nest project has, so that the kit need not depend on a parser. */
export function typescript(): typeof TS {
  const path = findInProject('typescript');
  const compiler = path ? (createRequire(path)(path) as Partial<typeof TS>) : undefined;
  if (compiler?.createSourceFile) return compiler as typeof TS;
  throw new UsageError(
    "The command reads your project with the project's TypeScript, 5 or 6. Install its packages first.",
  );
}

/** A tsconfig with all that it extends; `undefined` where it cannot be read. */
export function readTsconfig(file: string): TS.ParsedCommandLine | undefined {
  const ts = typescript();
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => undefined };
  return ts.getParsedCommandLineOfConfigFile(resolve(file), undefined, host);
}
