import type { Keywords } from '../../schema/graph/schema-node.js';
import { nameOfBranch, referentName } from '../proof/names.js';
import type { SchemaCase } from '../proof/schema-case.js';

/** A value as JSON, cut where it would fill the line. */
export function shown(value: unknown): string {
  const text = JSON.stringify(value);
  return text.length > 80 ? `${text.slice(0, 79)}…` : text;
}

/** Some values, and how many more there are. */
export function shownList(values: readonly unknown[]): string {
  const more = values.length > 8 ? ` and ${values.length - 8} more` : '';
  return values.slice(0, 8).map(shown).join(', ') + more;
}

/** Says how a rule changed, as in `maxLength went from 200 to 120`. One rule may have several keywords. */
export function ruleChange(
  keywords: readonly (keyof Keywords)[],
  before: SchemaCase,
  after: SchemaCase,
): string {
  const [old, now] = [before, after].map((rules) => {
    const stated = keywords.filter((name) => rules.all(name).length > 0);
    const values = stated.flatMap((name) => rules.all(name).map(shown));
    return stated.length > 0
      ? { name: stated.join(' and '), value: [...new Set(values)].join(' and ') }
      : undefined;
  });
  if (!old) return `${now!.name} ${now!.value} is new`;
  if (!now) return `${old.name} ${old.value} is gone`;
  if (old.name === now.name) return `${old.name} went from ${old.value} to ${now.value}`;
  return `${old.name} ${old.value} became ${now.name} ${now.value}`;
}

/** The types of some cases, as in `string or null`. */
export function typesText(cases: readonly SchemaCase[]): string {
  if (cases.some(({ types }) => !types)) return 'any';
  return [...new Set(cases.flatMap(({ valueTypes }) => valueTypes))].join(' or ');
}

/** What a reader would call a case of a union: by its component, its tag or its place. */
export function branchName({ branches, tags, valueTypes }: SchemaCase): string {
  const branch = branches.at(-1);
  if (!branch) return `of type ${valueTypes.join(' or ')}`;
  const tag = [...tags].find(([, values]) => values.length === 1);
  return referentName(branch) ?? (tag ? `with ${tag[0]} ${shown(tag[1][0])}` : nameOfBranch(branch));
}
