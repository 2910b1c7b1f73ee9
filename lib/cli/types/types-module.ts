import { suggest } from '../../options/nearest.js';
import { groupNames } from '../../schema/graph/variants.js';
import type { SchemaSet } from '../project/schema-set.js';
import { UsageError } from '../usage-error.js';
import { bindingStatement } from './binding.js';
import { type Form, formsOf } from './forms.js';
import { withOpenApiEntries } from './openapi-entries.js';
import { GENERATED_HEADER } from './output-file.js';
import { shapeIdsOf } from './same-types.js';
import { jsDoc } from './source-text.js';
import { alsoRequests, isPartial, subjectsOf } from './subjects.js';
import { TypeGraph } from './type-graph.js';
import { TypeNames } from './type-names.js';
import { TypePrinter } from './type-printer.js';
import type { TypesOptions } from './type.js';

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
  const changes = [...groups, ...(isPartial(subject) ? ['$partial'] : [])];
  return `From ${source.name}${pointer && `#${pointer}`}${changes.length > 0 ? `, with ${changes.join(' and ')}` : ''}.`;
}

/** The text of the file of types. It depends on nothing but the schemas and the options. */
export function typesModule(schemas: SchemaSet, options: TypesOptions): string {
  const set = withOpenApiEntries(schemas);
  assertGroups(set, [...options.combinations.flat(), ...options.responseGroups]);
  const graph = new TypeGraph(set.compiler.settings.undeclared === 'drop', set.compiler.engine);
  const subjects = subjectsOf(set);
  if (options.bind) subjects.push(...alsoRequests(subjects));
  const formsBySchema = subjects.map((subject) => formsOf(subject, options, graph));
  const shapeIds = shapeIdsOf(graph.all);

  // Forms of one schema with the same groups and the same shape share a declaration: that of the first such form.
  const declaredAs = new Map<Form, Form>();
  const patchForms = new Map<Form, Form | undefined>();
  for (const schemaForms of formsBySchema) {
    for (const form of schemaForms) {
      const peers = schemaForms.filter(({ groups }) => groups === form.groups);
      declaredAs.set(
        form,
        peers.find(({ type }) => shapeIds.get(type) === shapeIds.get(form.type))!,
      );
      patchForms.set(
        form,
        peers.find(({ view }) => view === 'patch'),
      );
    }
  }
  const forms = [...new Set(declaredAs.values())];
  const typeNames = new TypeNames();
  const names = typeNames.ofForms(forms);
  const remarkOn = (form: Form): string => {
    const patch = patchForms.get(form);
    const patchDeclaration = form.view === 'input' && patch && declaredAs.get(patch);
    return patchDeclaration && patchDeclaration !== form
      ? `${originOf(form)}\nA PATCH body gets no defaults: there, use ${names.get(patchDeclaration)}.`
      : originOf(form);
  };

  const declarations = forms.map((form) => ({ ...form, name: names.get(form)!, remark: remarkOn(form) }));
  const printer = new TypePrinter(declarations, shapeIds, typeNames);
  const statements = declarations.map(
    (entry) => jsDoc([entry.subject.node], entry.remark) + printer.print(entry),
  );
  if (options.bind)
    statements.push(bindingStatement(set, formsBySchema.flat(), (form) => names.get(declaredAs.get(form)!)!));
  // The compiler augments only a module that something imports.
  const imported = printer.usesFiles ? '{ RequestFile }' : options.bind && '{}';
  const imports = imported ? [`import type ${imported} from 'nestjs-api-kit';`] : [];
  return `${[GENERATED_HEADER, ...imports, ...(statements.length > 0 ? statements : ['export {};'])].join('\n\n')}\n`;
}
