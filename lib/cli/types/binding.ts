// Writes the entries of `BoundSchemas`, whose format lib/schema/bound/bound-schemas.ts describes.
import { valueAt } from '../../schema/json-pointer.js';
import type { SchemaSource } from '../../schema/schema-fault.js';
import type { Site } from '../../schema/sources/schema-document.js';
import type { SchemaEntry, SchemaSet } from '../project/schema-set.js';
import type { Form } from './forms.js';
import { indented, quoted } from './source-text.js';
import { isPartial } from './subjects.js';

/** The member of an entry that a form fills, if any. */
function memberOf({ subject: { kind }, view }: Form): string | undefined {
  if (kind === 'patch') return 'request';
  if (kind === 'method' || view === 'patch') return undefined;
  if (kind === 'request') return 'request';
  return view === 'input' ? 'part' : 'response';
}

/** The members of an entry that a form of an operation fills. A handler that may return nothing is not held to a type. */
function operationMembers({ sends }: NonNullable<SchemaEntry['operation']>, type: string): string[] {
  if (!sends) return [`request: ${type}`, `parts: ${type}`];
  const statuses = sends.statuses.map(
    (status) => `${/^\d+$/.test(status) ? status : quoted(status)}: ${type}`,
  );
  return [`responses: ${sends.mayBeEmpty ? 'object' : `{ ${statuses.join('; ')} }`}`];
}

/** The entry for the forms of one schema. */
function entryOf(forms: readonly Form[], nameOf: (form: Form) => string): string {
  const byGroups = new Map<string, string[]>([['', []]]);
  for (const form of forms) {
    const member = memberOf(form);
    const names = form.groups.map(quoted).join(' | ');
    const { operation } = form.subject;
    const members = operation
      ? operationMembers(operation, nameOf(form))
      : member && [`${member}: ${nameOf(form)}`];
    if (members) byGroups.set(names, [...(byGroups.get(names) ?? []), ...members]);
  }
  const groups = [...byGroups]
    .slice(1)
    .map(([names, members]) => `\n    | { names: ${names}; ${members.sort().join('; ')} }`);
  const own = byGroups.get('')!.sort();
  if (groups.length > 0) return `{\n${indented(own.join(';\n'))};\n  groups:${groups.join('')};\n}`;
  return own.length > 0 ? `{ ${own.join('; ')} }` : 'object';
}

/** The module augmentation that ties the name of each schema to its types. */
export function bindingStatement(
  { sources, entries: linked, documents }: SchemaSet,
  forms: readonly Form[],
  nameOf: (form: Form) => string,
): string {
  // A file in `schemaRoots` has a name too, but only its URL leads to it.
  const fileName = (source: SchemaSource): string =>
    sources.at(sources.uriOfName(source.name)) === source ? source.name : source.uri;
  const referenceTo = ({ source, pointer }: Pick<Site, 'source' | 'pointer'>): string =>
    fileName(source) + (pointer && `#${pointer}`);
  const nameIn = ({ node, operation }: SchemaEntry): string =>
    operation ? `${fileName(operation.file)}#${operation.fragments[0]}` : referenceTo(node.place);

  const formsByName = new Map<string, Form[]>(linked.map((entry) => [nameIn(entry), []]));
  for (const form of forms.filter(({ subject }) => !isPartial(subject))) {
    const name = nameIn(form.subject);
    formsByName.set(name, [...(formsByName.get(name) ?? []), form]);
  }
  const entries = new Map([...formsByName].map(([name, own]) => [name, entryOf(own, nameOf)]));
  const add = (name: string, entry: string): void => void (entries.has(name) || entries.set(name, entry));

  for (const entry of linked)
    for (const fragment of entry.operation?.fragments.slice(1) ?? [])
      add(`${fileName(entry.operation!.file)}#${fragment}`, quoted(nameIn(entry)));
  // Not `unknown`, so that a misspelt operationId is an error.
  for (const { document, operations, requests } of documents)
    if (requests.size === operations.length) add(fileName(document.files.root), 'object');

  const files = sources.all();
  for (const source of files) add(fileName(source), 'unknown');
  for (const source of files) {
    const id = valueAt(source.value, ['$id']);
    const hasOwnUrl = !new URL(source.uri).hostname.endsWith('.invalid');
    for (const alias of [typeof id === 'string' ? id.replace(/#$/, '') : '', hasOwnUrl ? source.uri : ''])
      if (alias) add(alias, quoted(fileName(source)));
  }
  for (const { node } of linked.filter(({ node }) => node.place.pointer === ''))
    for (const [anchor, site] of (node.place as Site).resource.anchors)
      add(`${fileName(site.source)}#${anchor}`, quoted(referenceTo(site)));

  const lines = [...entries.keys()].sort().map((name) => `${quoted(name)}: ${entries.get(name)!};`);
  const members = `interface BoundSchemas {\n${indented(lines.join('\n'))}\n}`;
  return `declare module 'nestjs-api-kit' {\n${indented(members)}\n}`;
}
