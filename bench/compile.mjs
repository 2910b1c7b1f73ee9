// Compiles contenders. nestia's transformer is passed to the compiler directly, since the tool that would patch it in
// needs a later Node.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import ts from 'typescript';

export const CONTENDERS = join(import.meta.dirname, 'contenders');
export const NESTIA = join(import.meta.dirname, 'nestia');

/** "validatePrune" reports every violation and drops undeclared properties, as the others do. */
export function nestiaTransformer(program, diagnostics) {
  const { transform } = createRequire(join(NESTIA, 'package.json'))('@nestia/core/lib/transform');
  return transform(
    program,
    { validate: 'validatePrune' },
    { addDiagnostic: (found) => diagnostics.push(found) },
  );
}

/** Compiles `files`, which are named from `rootDir`, and throws on a type error. */
export function compile(rootDir, files, { outDir = rootDir, transformerOf } = {}) {
  const options = {
    target: 'es2023',
    module: 'nodenext',
    types: ['node'],
    strict: true,
    skipLibCheck: true,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
    rootDir,
    outDir,
  };
  const program = ts.createProgram(
    files.map((file) => join(rootDir, file)),
    ts.convertCompilerOptionsFromJson(options, rootDir).options,
  );
  const diagnostics = [...ts.getPreEmitDiagnostics(program)];
  program.emit(undefined, undefined, undefined, false, {
    before: transformerOf ? [transformerOf(program, diagnostics)] : [],
  });
  if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
}
