import { nameComponents } from '../../openapi/schemas/component-names.js';
import { addressOf } from '../../schema/schema-fault.js';
import type { SchemaEntry } from '../project/schema-set.js';
import type { Form } from './forms.js';

/**
 * Names that would shadow a type that the importing file needs. A fixed list, so that output is the same everywhere.
 */
const RESERVED: ReadonlySet<string> = new Set(
  `Array Awaited BigInt Boolean Buffer Date Error Exclude Extract Function Iterable Iterator JSON Map Math
  NonNullable Number Object Omit Parameters Partial Pick Promise Proxy Readonly Record Reflect RegExp RequestFile
  Required ReturnType Set String Symbol URL ValidatedRequest`.split(/\s+/),
);

const isComponent = ({ kind, operation }: SchemaEntry): boolean =>
  !operation && (kind === 'schema' || kind === 'headers');

function stemsOf(subjects: readonly SchemaEntry[]): [SchemaEntry, string][] {
  // Nodes with nothing but a place, so that the names come without a suffix such as `Input`.
  // A schema and its partial copy have one place, and share their stem.
  const bare = new Map(subjects.map(({ node: { place } }) => [addressOf(place), { place, keywords: {} }]));
  const names = nameComponents(bare.values(), RESERVED);
  return subjects.map((subject) => [subject, names.get(bare.get(addressOf(subject.node.place))!)!]);
}

/** Hands out the names of one file of types. */
export class TypeNames {
  private readonly taken = new Set(RESERVED);

  /** The wanted name, or that name with the first free number. */
  claim(wanted: string): string {
    let name = wanted;
    for (let n = 2; this.taken.has(name); n++) name = `${wanted}${n}`;
    this.taken.add(name);
    return name;
  }

  /** Requests and methods are no OpenAPI components, so they choose last and cannot change a component's name. */
  ofForms(forms: readonly Form[]): Map<Form, string> {
    const names = new Map<Form, string>();
    const components = forms.filter(({ subject }) => isComponent(subject));
    const others = forms.filter(({ subject }) => !isComponent(subject));
    for (const own of [components, others]) {
      const stems = new Map(stemsOf([...new Set(own.map(({ subject }) => subject))]));
      for (const [subject, stem] of stems)
        if (!isComponent(subject) && !subject.operation && this.taken.has(stem))
          stems.set(subject, stem + (subject.kind === 'method' ? 'Method' : 'Request'));
      for (const form of own.toSorted((a, b) => a.suffix.length - b.suffix.length))
        names.set(form, this.claim(stems.get(form.subject)! + form.suffix));
    }
    return names;
  }
}
