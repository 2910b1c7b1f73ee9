import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { root } from '../support/server-process.js';

const reportFolder = join(root, 'docs/api');
const entries = readdirSync(reportFolder).map((report) => report.replace('.api.md', ''));
const indexOf = (entry) => join(root, 'lib', entry === 'root' ? '' : entry, 'index.ts');

const program = ts.createProgram(entries.map(indexOf), {
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ESNext,
  types: [],
});
const checker = program.getTypeChecker();

/** The functions and decorators that an entry point exports, and the public static methods of its classes. */
function functionsOf(entry) {
  const module = checker.getSymbolAtLocation(program.getSourceFile(indexOf(entry)));
  return checker.getExportsOfModule(module).flatMap((exported) => {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    const declaration = symbol.valueDeclaration;
    if (!declaration) return [];
    if (ts.isClassDeclaration(declaration))
      return declaration.members
        .filter(isPublicStaticMethod)
        .map((method) => ({ name: `${exported.name}.${method.name.getText()}`, declaration: method }));
    const isCallable = checker.getTypeOfSymbol(symbol).getCallSignatures().length > 0;
    return isCallable ? { name: exported.name, declaration } : [];
  });
}

function isPublicStaticMethod(member) {
  const flags = ts.getCombinedModifierFlags(member);
  return (
    ts.isMethodDeclaration(member) &&
    flags & ts.ModifierFlags.Static &&
    !(flags & ts.ModifierFlags.NonPublicAccessibilityModifier) &&
    !tagNamed('internal', member)
  );
}

const tagNamed = (name, declaration) =>
  ts.getJSDocTags(declaration).find(({ tagName }) => tagName.text === name);

it('has a report for every entry point of the package', () => {
  const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const published = Object.keys(exports)
    .filter((path) => /^\.(\/[\w-]+)?$/.test(path))
    .map((path) => (path === '.' ? 'root' : path.slice('./'.length)));
  expect(entries.toSorted()).toEqual(published.toSorted());
});

it.each(entries)('documents every public member of the entry point %s', (entry) => {
  const lines = readFileSync(join(reportFolder, `${entry}.api.md`), 'utf8').split('\n');
  // The report puts its mark on the line above the member.
  const undocumented = lines.filter((_, i) => lines[i - 1]?.includes('(undocumented)'));
  expect(undocumented).toEqual([]);
});

it.each(entries)('has an @example on every function and decorator of the entry point %s', (entry) => {
  const functions = functionsOf(entry);
  expect(functions).not.toEqual([]);
  const lacking = functions.filter(({ declaration }) => !tagNamed('example', declaration)?.comment);
  expect(lacking.map(({ name }) => name)).toEqual([]);
});
