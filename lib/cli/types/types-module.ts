import { suggest } from '../../options/nearest.js';
import { groupNames } from '../../schema/graph/variants.js';
import type { SchemaSet } from '../project/schema-set.js';
import { UsageError } from '../usage-error.js';
import { type Form, formsOf } from './forms.js';
import { MARK } from './output-file.js';
import { numberTypes } from './same-types.js';
import { jsDoc } from './source-text.js';
import { subjectsOf } from './subjects.js';
import { TypeGraph } from './type-graph.js';
import { TypeNames } from './type-names.js';
import { TypePrinter } from './type-printer.js';

function assertGroups({ entries }: SchemaSet, asked: readonly string[]): void {
  const known = new Set(entries.flatMap(({ node }) => [...groupNames(node)]));
  const stray = asked.find((name) => !known.has(name));
  if (stray !== undefined)
    throw new UsageError(
      `No "$groups" has the group "${stray}". ${suggest(stray, known, 'Take it out of the groups.')}`,
    );
}

function originOf({ subject, groups }: Form): string {
  const { source, pointer } = subject.node.place;
  return `From ${source.name}${pointer && `#${pointer}`}${groups.length > 0 ? `, with ${groups.join(' and ')}` : ''}.`;
}

/** The text of the file of types. It depends on nothing but the schemas and the options. */
export function typesModule(set: SchemaSet, combinations: readonly string[][]): string {
  assertGroups(set, combinations.flat());
  const graph = new TypeGraph(set.compiler.settings.undeclared === 'drop');
  const families = subjectsOf(set).map((subject) => formsOf(subject, combinations, graph));
  const numbers = numberTypes(graph.all);

  // Each form stands behind the first of its groups that has the same shape.
  const leaders = new Map<Form, Form>();
  const patchForms = new Map<Form, Form | undefined>();
  for (const family of families) {
    for (const form of family) {
      const peers = family.filter(({ groups }) => groups === form.groups);
      leaders.set(
        form,
        peers.find(({ type }) => numbers.get(type) === numbers.get(form.type))!,
      );
      patchForms.set(
        form,
        peers.find(({ view }) => view === 'patch'),
      );
    }
  }
  const forms = [...new Set(leaders.values())];
  const typeNames = new TypeNames();
  const names = typeNames.ofForms(forms);
  const remarkOn = (form: Form): string => {
    const patch = patchForms.get(form);
    const twin = form.view === 'input' && patch && leaders.get(patch);
    return twin && twin !== form
      ? `${originOf(form)}\nA PATCH body gets no defaults: there, use ${names.get(twin)}.`
      : originOf(form);
  };

  const declarations = forms.map((form) => ({ ...form, name: names.get(form)!, remark: remarkOn(form) }));
  const printer = new TypePrinter(declarations, numbers, typeNames);
  const statements = declarations.map(
    (entry) => jsDoc([entry.subject.node], entry.remark) + printer.print(entry),
  );
  const imports = printer.usesFiles ? ["import type { RequestFile } from 'nestjs-api-kit';"] : [];
  return `${[MARK, ...imports, ...(statements.length > 0 ? statements : ['export {};'])].join('\n\n')}\n`;
}
