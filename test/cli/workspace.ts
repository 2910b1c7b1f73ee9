import { spawnSync } from 'node:child_process';
import {
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';

export const ROOT = join(import.meta.dirname, '../..');
export const MAIN = join(ROOT, 'dist/cjs/cli/main.js');

/** The folders from which each supported version of TypeScript is loaded. */
export const COMPILERS = { '6.0': ROOT, '5.9': join(ROOT, 'test/nest11') };

export function compilerOf(version) {
  const ts = createRequire(join(COMPILERS[version], 'package.json'))('typescript');
  if (ts.versionMajorMinor !== version) throw new Error(`Found TypeScript ${ts.version}, not ${version}.`);
  return ts;
}

export function node(cwd, ...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
  return { status, stdout, stderr };
}

/** A project in a temporary folder that has the built package installed. A file given as a value is written as JSON. */
export function workspace(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'api-kit-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const write = (name, content) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(
      join(folder, name),
      typeof content === 'string' ? content : JSON.stringify(content, null, 2),
    );
  };
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  const run = (...args) => node(folder, MAIN, ...args);
  for (const [name, content] of Object.entries(files)) write(name, content);

  /** The generated text. */
  const types = (...args) => {
    const { status, stdout, stderr } = run('types', '--out', 'api.ts', ...args);
    if (status !== 0) throw new Error(stdout + stderr);
    return read('api.ts');
  };

  const link = (name, target = join(ROOT, 'node_modules', name)) => {
    mkdirSync(join(folder, 'node_modules'), { recursive: true });
    rmSync(join(folder, 'node_modules', name), { force: true });
    symlinkSync(target, join(folder, 'node_modules', name), 'junction');
  };

  /** The compiler options of a Nest project in this folder. */
  const nestOptions = (ts, more = {}) => {
    link('nestjs-api-kit', ROOT);
    for (const name of ['@nestjs', '@types', 'rxjs']) link(name);
    const options = {
      target: 'es2023',
      lib: ['es2023'],
      module: 'nodenext',
      types: ['node'],
      strict: true,
      skipLibCheck: true,
      experimentalDecorators: true,
      emitDecoratorMetadata: true,
      ...more,
    };
    return ts.convertCompilerOptionsFromJson(options, folder).options;
  };

  /** Compiles modules beside the generated types, and gives what the compiler says of each, by its name. */
  const diagnose = (version, modules, more = {}) => {
    const ts = compilerOf(version);
    const files = Object.entries(modules).map(([name, code], i) => {
      write(`module-${i}.ts`, code);
      return [name, join(folder, `module-${i}.ts`)];
    });
    files.push(['api.ts', join(folder, 'api.ts')]);
    const program = ts.createProgram(files.map(([, file]) => file), nestOptions(ts, more));
    const said = (source) =>
      [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)]
        .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'))
        .join('\n');
    const errors = Object.fromEntries(files.map(([name, file]) => [name, said(program.getSourceFile(file))]));
    return { errors, instantiations: program.getInstantiationCount() };
  };

  /** What `tsc --strict` says of the generated types, as `T`, and of code that uses them. */
  const compile = (code) => {
    link('nestjs-api-kit', ROOT);
    write(
      'use.ts',
      `import type * as T from './api.js';
      type Same<A, B> = [A, B, keyof A, keyof B] extends [B, A, keyof B, keyof A] ? true : false;
      declare function same<A, B>(proof: Same<A, B>): void;
      ${code}`,
    );
    const flags = '--strict --noEmit --skipLibCheck --module nodenext --lib es2023 --pretty false'.split(' ');
    const { stdout, stderr } = node(
      folder,
      join(ROOT, 'node_modules/typescript/bin/tsc'),
      ...flags,
      'use.ts',
    );
    return stdout + stderr;
  };
  return { folder, write, read, run, types, compile, nestOptions, diagnose };
}

export const inSchemas = (schemas) =>
  Object.fromEntries(Object.entries(schemas).map(([name, schema]) => [`schemas/${name}`, schema]));

export const string = { type: 'string' };
export const integer = { type: 'integer' };
export const object = (properties, required?, more?) => ({ type: 'object', properties, required, ...more });
export const request = (parts, more?) => ({ properties: parts, ...more });
export const ref = ($ref) => ({ $ref });
