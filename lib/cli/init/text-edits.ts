// Insertions into a user's file, in its own line ends, indentation, quotes and commas. Each gives the file's new text.
// The text to insert is written with LF, single quotes and one tab for each level of indentation.
import type TS from 'typescript';
import { typescript } from '../project/typescript.js';
import { parse, propertyOf } from './syntax.js';

export const lineEndOf = (text: string): string => (text.includes('\r\n') ? '\r\n' : '\n');

/** Gives text the line ends and the indentation of `model`. `margin` goes before each line but the first. */
export function laidOutLike(model: string, text: string, margin = ''): string {
  const unit = /^(\t| +)[^\s*]/m.exec(model)?.[1] ?? '  ';
  return text.replaceAll('\t', unit).replaceAll('\n', lineEndOf(model) + margin);
}

function insert(text: string, at: number, addition: string): string {
  return text.slice(0, at) + addition + text.slice(at);
}

/** The text of a node's line up to the node. */
function lineBefore(node: TS.Node): string {
  const { text } = node.getSourceFile();
  return text.slice(text.lastIndexOf('\n', node.getStart()) + 1, node.getStart());
}

const marginOf = (node: TS.Node): string => /^[ \t]*/.exec(lineBefore(node))![0];
const startsLine = (node: TS.Node): boolean => lineBefore(node).trim() === '';

/** Gives code the quotes and the last semicolon of the file's first import. */
function spelledLike(source: TS.SourceFile, code: string): string {
  const model = source.statements.find(typescript().isImportDeclaration)?.getText() ?? "';";
  const quoted = model.includes('"') ? code.replaceAll("'", '"') : code;
  return model.endsWith(';') ? quoted : quoted.replace(/;$/, '');
}

/** Adds an item at the end of a list or an object: on its own lines, unless the others share a line. */
export function append(list: TS.ArrayLiteralExpression | TS.ObjectLiteralExpression, item: string): string {
  const source = list.getSourceFile();
  const { text } = source;
  const items: TS.NodeArray<TS.Node> = 'elements' in list ? list.elements : list.properties;
  const last = items.at(-1);
  const code = spelledLike(source, item);
  if (last && !startsLine(last)) {
    const oneLine = code
      .replace(/,?\n\t*(?=[\]}])/g, '\n')
      .replace(/\[\n\t*/g, '[')
      .replace(/\n\]/g, ']');
    return insert(text, last.end, `, ${oneLine.replace(/\n\t*/g, ' ')}`);
  }
  // After any comment that follows the last item.
  const end = text.slice(0, list.end - 1).trimEnd().length;
  if (last) {
    const line = laidOutLike(text, `\n${code}${items.hasTrailingComma ? ',' : ''}`, marginOf(last));
    return insert(insert(text, end, line), last.end, items.hasTrailingComma ? '' : ',');
  }
  const comma = source.fileName.endsWith('.json') ? '' : ',';
  const lines = `${`\n${code}`.replaceAll('\n', '\n\t')}${comma}\n`;
  return text.slice(0, end) + laidOutLike(text, lines, marginOf(list)) + text.slice(list.end - 1);
}

/** Adds a statement on a line of its own after another, and after the comments on that one's line. */
export function addStatementAfter(previous: TS.Statement, statement: string): string {
  const source = previous.getSourceFile();
  const end = typescript().getTrailingCommentRanges(source.text, previous.end)?.at(-1)?.end ?? previous.end;
  const isFollowed = /^[ \t]*\S/.test(source.text.slice(end));
  const code = isFollowed ? statement : spelledLike(source, statement);
  return insert(source.text, end, laidOutLike(source.text, `\n${code}`, marginOf(previous)));
}

/** Imports a name in a file that has imports: from a package after the other packages, from a file after all. */
export function addImport(source: TS.SourceFile, name: string, from: string): string {
  const ts = typescript();
  const imports = source.statements.filter(ts.isImportDeclaration);
  const moduleOf = (line: TS.ImportDeclaration): string => (line.moduleSpecifier as TS.StringLiteral).text;
  for (const line of imports.filter((line) => moduleOf(line) === from && !line.importClause?.isTypeOnly)) {
    const names = line.importClause?.namedBindings;
    const first = names && ts.isNamedImports(names) ? names.elements[0] : undefined;
    if (!first) continue;
    if ((names as TS.NamedImports).elements.some((other) => other.getText() === name)) return source.text;
    const gap = startsLine(first) ? lineEndOf(source.text) + marginOf(first) : ' ';
    return insert(source.text, first.getStart(), `${name},${gap}`);
  }
  const previous = imports.findLast((line) => from.startsWith('.') || !moduleOf(line).startsWith('.'));
  return addStatementAfter(previous ?? imports.at(-1)!, `import { ${name} } from '${from}';`);
}

/**
 * Sets the value at a path of a JSON file, and makes the objects on the way. A list that is there gains the items
 * of `value`. Gives `undefined` where something else is in the way.
 */
export function setInJson(text: string, path: readonly string[], value: unknown): string | undefined {
  const ts = typescript();
  let node = (parse('file.json', text).statements[0] as TS.ExpressionStatement).expression;
  const written = (data: unknown): string =>
    // A list of one string stays on one line, as Prettier has it.
    JSON.stringify(data, undefined, '\t').replace(/\[\s+(".*")\s+\]/, '[$1]');
  for (const [depth, key] of path.entries()) {
    if (!ts.isObjectLiteralExpression(node)) return undefined;
    const property = propertyOf(node, key);
    if (!property) {
      const nested = path.slice(depth + 1).reduceRight((inner, name) => ({ [name]: inner }), value);
      return append(node, `${written(key)}: ${written(nested)}`);
    }
    node = (property as TS.PropertyAssignment).initializer;
  }
  if (!Array.isArray(value)) return text.slice(0, node.getStart()) + written(value) + text.slice(node.end);
  return ts.isArrayLiteralExpression(node) ? append(node, value.map(written).join(',\n')) : undefined;
}
