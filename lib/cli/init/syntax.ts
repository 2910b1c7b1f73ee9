import type TS from 'typescript';
import { typescript } from '../project/typescript.js';

/** Parses TypeScript or, by the file's name, JSON, whose objects and lists give the same kinds of node. */
export function parse(file: string, text: string): TS.SourceFile {
  const ts = typescript();
  return ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);
}

/** Every node in and below `root` that passes the test, in the order of the text. */
export function nodesIn<T extends TS.Node>(root: TS.Node, test: (node: TS.Node) => node is T): T[] {
  const found: T[] = test(root) ? [root] : [];
  root.forEachChild((child) => void found.push(...nodesIn(child, test)));
  return found;
}

/** The calls of these functions or methods, each written as in the source: `NestFactory.create`. */
export function callsOf(root: TS.Node, ...callees: string[]): TS.CallExpression[] {
  return nodesIn(root, typescript().isCallExpression).filter(({ expression }) =>
    callees.includes(expression.getText().replace(/\s/g, '')),
  );
}

export function propertyOf(
  { properties }: TS.ObjectLiteralExpression,
  key: string,
): TS.ObjectLiteralElementLike | undefined {
  return properties.findLast(({ name }) => name && 'text' in name && name.text === key);
}
