// Writes the entries of `BoundSchemas`, whose format lib/schema/bound/bound-schemas.ts describes.
import { valueAt } from '../../schema/json-pointer.js';
import type { SchemaSource } from '../../schema/schema-fault.js';
import type { Site } from '../../schema/sources/schema-document.js';
import type { SchemaSet } from '../project/schema-set.js';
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

/** The entry for the forms of one schema. */
function entryOf(forms: readonly Form[], nameOf: (form: Form) => string): string {
  const byGroups = new Map<string, string[]>([['', []]]);
  for (const form of forms) {
    const member = memberOf(form);
    const names = form.groups.map(quoted).join(' | ');
    if (member) byGroups.set(names, [...(byGroups.get(names) ?? []), `${member}: ${nameOf(form)}`]);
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
  { sources, entries: linked }: SchemaSet,
  forms: readonly Form[],
  nameOf: (form: Form) => string,
): string {
  // A file in `schemaRoots` has a name too, but only its URL leads to it.
  const fileName = (source: SchemaSource): string =>
    sources.at(sources.uriOfName(source.name)) === source ? source.name : source.uri;
  const referenceTo = ({ source, pointer }: Pick<Site, 'source' | 'pointer'>): string =>
    fileName(source) + (pointer && `#${pointer}`);

  const formsByName = new Map<string, Form[]>(linked.map(({ node }) => [referenceTo(node.place), []]));
  for (const form of forms.filter(({ subject }) => !isPartial(subject))) {
    const name = referenceTo(form.subject.node.place);
    formsByName.set(name, [...(formsByName.get(name) ?? []), form]);
  }
  const entries = new Map([...formsByName].map(([name, own]) => [name, entryOf(own, nameOf)]));
  const add = (name: string, entry: string): void => void (entries.has(name) || entries.set(name, entry));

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
