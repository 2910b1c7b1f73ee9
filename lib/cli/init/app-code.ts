import { dirname, join, resolve } from 'node:path';
import type TS from 'typescript';
import { isFile } from '../../schema/sources/folders.js';
import { shownPath } from '../fault-report.js';
import { findInProject } from '../project/nest-project.js';
import type { AppLayout } from './app-layout.js';
import type { Changes } from './changes.js';
import { pathFrom } from './kit-files.js';
import { addImport, addStatementAfter, append } from './text-edits.js';
import { typescript } from '../project/typescript.js';
import { callsOf, nodesIn, parse, propertyOf } from './syntax.js';

const KIT = 'nestjs-api-kit';
const DROP = "responses: { undeclared: 'drop' }";

const sourceOf = (file: string, changes: Changes): TS.SourceFile => parse(file, changes.read(file)!);
const fileOf = (node: TS.Node): string => shownPath(resolve(node.getSourceFile().fileName));

/** The entry file's call of `NestFactory.create`, if it has exactly one. */
function creationIn(entry: TS.SourceFile): TS.CallExpression | undefined {
  const calls = callsOf(entry, 'NestFactory.create');
  return calls.length === 1 ? calls[0] : undefined;
}

/** The object in `@Module({ … })` of the class that the app is created from, in the entry file or one that it imports. */
function rootModuleOf(entry: TS.SourceFile, changes: Changes): TS.ObjectLiteralExpression | undefined {
  const ts = typescript();
  let name = creationIn(entry)?.arguments[0]?.getText();
  let source = entry;
  const imported = nodesIn(entry, ts.isImportSpecifier).find((specifier) => specifier.name.text === name);
  if (imported) {
    const from = (imported.parent.parent.parent.moduleSpecifier as TS.StringLiteral).text;
    const file = join(dirname(entry.fileName), `${from.replace(/\.[jt]s$/, '')}.ts`);
    if (!from.startsWith('.') || !isFile(file)) return undefined;
    source = sourceOf(file, changes);
    name = (imported.propertyName ?? imported.name).text;
  }
  const rootClass = source.statements.filter(ts.isClassDeclaration).find((one) => one.name?.text === name);
  const [metadata] = (rootClass ? (ts.getDecorators(rootClass) ?? []) : [])
    .flatMap((decorator) => callsOf(decorator, 'Module'))
    .map((call) => call.arguments[0]);
  return metadata && ts.isObjectLiteralExpression(metadata) ? metadata : undefined;
}

/** The text of the module's file with one more of its `imports`; `undefined` unless those are a plain list. */
function withModuleImport(metadata: TS.ObjectLiteralExpression, module: string): string | undefined {
  const ts = typescript();
  // A spread may bring `imports` of its own, which would replace the list or be replaced by it.
  if (metadata.properties.some(ts.isSpreadAssignment)) return undefined;
  const imports = propertyOf(metadata, 'imports');
  if (!imports) return append(metadata, `imports: [\n\t${module.replaceAll('\n', '\n\t')},\n]`);
  const list = ts.isPropertyAssignment(imports) ? imports.initializer : undefined;
  return list && ts.isArrayLiteralExpression(list) ? append(list, module) : undefined;
}

/** The option by which a module in `moduleFolder` finds the schemas from any working directory. */
function schemasOption(
  { folder, embedFile, usesAssets, isEsm }: AppLayout,
  moduleFolder: string,
): { code: string; importedFrom?: string } | undefined {
  if (embedFile) {
    const path = pathFrom(moduleFolder, embedFile).replace(/\.ts$/, isEsm ? '.js' : '');
    return { code: 'schemas', importedFrom: path.startsWith('.') ? path : `./${path}` };
  }
  const here = isEsm ? 'import.meta.dirname' : '__dirname';
  return usesAssets ? { code: `schemasPath: \`\${${here}}/${pathFrom(moduleFolder, folder)}\`` } : undefined;
}

/** What the app's own call of `forRoot` lacks. Init does not edit it, since that would change a working app. */
function adviceOnOwnModule({ embedFile }: AppLayout, call: TS.CallExpression): string[] {
  const ts = typescript();
  const [options] = call.arguments;
  // Options that are made elsewhere may well have both.
  if (options && (!ts.isObjectLiteralExpression(options) || options.properties.some(ts.isSpreadAssignment)))
    return [];
  if (call.expression.getText().endsWith('Async')) return [];
  const has = (key: string): boolean => Boolean(options && propertyOf(options, key));
  const where = `In ${fileOf(call)}, give ApiKitModule.forRoot`;
  return [
    ...(embedFile && !has('schemas') ? [`${where} the export "schemas" of ${shownPath(embedFile)}.`] : []),
    ...(has('responses') ? [] : [`${where} the option ${DROP}.`]),
  ];
}

/** Gives whether the app now has the kit's module. */
function addModule(layout: AppLayout, entry: TS.SourceFile, changes: Changes): boolean {
  if (layout.kitModuleCall) {
    for (const task of adviceOnOwnModule(layout, layout.kitModuleCall)) changes.leave(task);
    return true;
  }
  const metadata = rootModuleOf(entry, changes);
  const source = metadata?.getSourceFile() ?? entry;
  const file = source.fileName;
  const option = schemasOption(layout, dirname(file));
  const isNameTaken =
    option?.importedFrom && nodesIn(source, typescript().isIdentifier).some(({ text }) => text === 'schemas');
  const text =
    metadata && option && !isNameTaken
      ? withModuleImport(metadata, `ApiKitModule.forRoot({\n\t${option.code},\n\t${DROP},\n})`)
      : undefined;
  if (text === undefined) {
    const code = option?.code ?? `schemasPath: '${pathFrom('.', layout.folder)}'`;
    const where = metadata ? `the module in ${fileOf(metadata)}` : `the root module of ${fileOf(entry)}`;
    const origin = option?.importedFrom ? `, with "schemas" from ${shownPath(layout.embedFile!)}` : '';
    changes.leave(`Add to the imports of ${where}${origin}:\n    ApiKitModule.forRoot({ ${code}, ${DROP} })`);
    return false;
  }
  changes.set(file, addImport(parse(file, text), 'ApiKitModule', KIT));
  if (option?.importedFrom)
    changes.set(file, addImport(sourceOf(file, changes), 'schemas', option.importedFrom));
  return true;
}

/** The variable of `const app = await NestFactory.create(…)`, and the last statement before that app starts. */
function placeForSwagger(entry: TS.SourceFile): { app: string; previous: TS.Statement } | undefined {
  const ts = typescript();
  const awaited = creationIn(entry)?.parent;
  const variable = awaited && ts.isAwaitExpression(awaited) ? awaited.parent : undefined;
  if (!variable || !ts.isVariableDeclaration(variable) || !ts.isIdentifier(variable.name)) return undefined;
  const app = variable.name.text;
  const block = variable.parent.parent.parent;
  if (!ts.isBlock(block) && !ts.isSourceFile(block)) return undefined;
  const start = block.statements.findIndex(
    (statement) => statement.pos >= variable.end && callsOf(statement, `${app}.listen`, `${app}.init`)[0],
  );
  return start > 0 ? { app, previous: block.statements[start - 1]! } : undefined;
}

function addSwagger(entry: TS.SourceFile, hasModule: boolean, changes: Changes): void {
  const place = placeForSwagger(entry);
  const statement = `ApiKitSwagger.setup('docs', ${place?.app ?? 'app'});`;
  // The app would not boot with this statement and without the module or that package.
  const lacksStatic = entry.text.includes('FastifyAdapter') && !findInProject('@fastify/static');
  if (lacksStatic) changes.leave('Install @fastify/static, which Swagger UI needs on Fastify.');
  if (!place || !hasModule || lacksStatic)
    return changes.leave(`In ${fileOf(entry)}, add before the app listens:\n    ${statement}`);
  const text = addStatementAfter(place.previous, statement);
  changes.set(entry.fileName, addImport(parse(entry.fileName, text), 'ApiKitSwagger', KIT));
}

/** Adds `ApiKitModule` to the root module and Swagger UI to the entry file, unless the app has them. */
export function addToApp(layout: AppLayout, changes: Changes): void {
  const { app, swaggerCall } = layout;
  const entry = resolve(app.sourceRoot, `${app.entryFile}.ts`);
  const hasModule = addModule(layout, sourceOf(entry, changes), changes);
  if (!swaggerCall) addSwagger(sourceOf(entry, changes), hasModule, changes);
}
