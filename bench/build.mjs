// Compiles each folder of contenders to its own dist. nestia's transformer is passed to the compiler directly, since the
// tool that would patch it in needs a later Node.
import { readdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import ts from 'typescript';

function compile(rootDir, files, transformerOf) {
  const outDir = join(rootDir, 'dist');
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
  rmSync(outDir, { recursive: true, force: true });
  program.emit(undefined, undefined, undefined, false, {
    before: transformerOf ? [transformerOf(program, diagnostics)] : [],
  });
  if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
}

const contenders = join(import.meta.dirname, 'contenders');
compile(
  contenders,
  readdirSync(contenders).filter((name) => name.endsWith('.mts')),
);

const nestia = join(import.meta.dirname, 'nestia');
const { transform } = createRequire(join(nestia, 'package.json'))('@nestia/core/lib/transform');
// "validatePrune" reports every violation and drops undeclared properties, as the others do.
compile(nestia, ['contender.ts'], (program, diagnostics) =>
  transform(program, { validate: 'validatePrune' }, { addDiagnostic: (found) => diagnostics.push(found) }),
);
