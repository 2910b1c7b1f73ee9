// Compiles each folder of contenders to its own dist.
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { compile, CONTENDERS, NESTIA, nestiaTransformer } from './compile.mjs';

function build(folder, files, transformerOf) {
  const outDir = join(folder, 'dist');
  rmSync(outDir, { recursive: true, force: true });
  compile(folder, files, { outDir, transformerOf });
}

build(
  CONTENDERS,
  readdirSync(CONTENDERS).filter((name) => name.endsWith('.mts')),
);
build(NESTIA, ['contender.ts'], nestiaTransformer);
