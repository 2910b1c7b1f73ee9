import { addressOf } from '../../schema/schema-fault.js';
import { BUFFER } from './binary-types.js';
import type { Form } from './forms.js';
import { indented, jsDoc, propertyKey } from './source-text.js';
import { isPartial } from './subjects.js';
import type { TypeNames } from './type-names.js';
import type { ObjectShape, Property, Type } from './type.js';

/** A form with the name under which it is exported. */
export interface Declaration extends Form {
  readonly name: string;
}

/** One member of a union. An intersection needs brackets before `[]`. */
interface Choice {
  readonly text: string;
  readonly compound?: boolean;
}

function distinct(choices: readonly Choice[]): Choice[] {
  if (choices.some(({ text }) => text === 'unknown')) return [{ text: 'unknown' }];
  return [...new Map(choices.map((choice) => [choice.text, choice])).values()];
}

const joined = (choices: readonly Choice[]): string => choices.map(({ text }) => text).join(' | ') || 'never';

const operand = (choices: readonly Choice[]): string =>
  choices.length > 1 || choices[0]?.compound ? `(${joined(choices)})` : joined(choices);

/** Writes types as source text. Where one of a type's schemas has a declaration of the same shape, its name is used. */
export class TypePrinter {
  usesFiles = false;
  private readonly byAddress = new Map<string, Declaration[]>();
  /** Recursive types that no schema names, as where two recursive schemas are merged. */
  private readonly unnamed = new Map<number, string>();
  private readonly pending: { name: string; type: Type }[] = [];
  private readonly inProgress = new Set<number>();
  private current!: Declaration;

  constructor(
    declarations: readonly Declaration[],
    private readonly shapeIds: ReadonlyMap<Type, number>,
    private readonly names: TypeNames,
  ) {
    for (const declaration of declarations) {
      const address = addressOf(declaration.subject.node.place);
      this.byAddress.set(address, [...(this.byAddress.get(address) ?? []), declaration]);
    }
  }

  /** The `export type` statement of a declaration, followed by those of any unnamed recursive types inside it. */
  print(declaration: Declaration): string {
    this.current = declaration;
    const siblings = this.byAddress.get(addressOf(declaration.subject.node.place))!;
    // Of the same schema's forms, only earlier ones may be aliased, or two aliases could stand for each other.
    const later = siblings.slice(siblings.indexOf(declaration));
    const usable = this.candidates(declaration.type).filter((other) => !later.includes(other));
    const alias = usable.find(({ type }) => this.same(type, declaration.type))?.name;
    const statements = [
      `export type ${declaration.name} = ${alias ?? joined(this.spell(declaration.type, usable))};`,
    ];
    for (let next = this.pending.shift(); next; next = this.pending.shift())
      statements.push(
        `export type ${next.name} = ${joined(this.spell(next.type, this.candidates(next.type)))};`,
      );
    return statements.join('\n\n');
  }

  private same(a: Type, b: Type): boolean {
    return this.shapeIds.get(a) === this.shapeIds.get(b);
  }

  private candidates({ nodes }: Type): Declaration[] {
    return nodes.flatMap(({ place, variant }) => {
      const fits = ({ groups, subject }: Form): number => 2 * Number(isPartial(subject)) + Number(groups.join() === (variant?.groups.join() ?? ''));
      return (this.byAddress.get(addressOf(place)) ?? [])
        .filter(({ subject }) => subject.kind === 'schema' || subject.kind === 'headers')
        .filter(({ subject }) => variant?.partial || !isPartial(subject))
        .sort((a, b) => fits(b) - fits(a));
    });
  }

  private choices(type: Type): Choice[] {
    const candidates = this.candidates(type);
    const shapeId = this.shapeIds.get(type)!;
    const name = candidates.find((other) => this.same(other.type, type))?.name ?? this.unnamed.get(shapeId);
    if (name) return [{ text: name }];
    if (this.inProgress.has(shapeId)) {
      const text = this.names.claim(`${this.current.name}Nested`);
      this.unnamed.set(shapeId, text);
      this.pending.push({ name: text, type });
      return [{ text }];
    }
    this.inProgress.add(shapeId);
    const choices = this.spell(type, candidates);
    this.inProgress.delete(shapeId);
    return this.unnamed.has(shapeId) ? [{ text: this.unnamed.get(shapeId)! }] : choices;
  }

  private spell({ shape }: Type, candidates: readonly Declaration[]): Choice[] {
    switch (shape.kind) {
      case 'plain':
        this.usesFiles ||= shape.choices.includes(BUFFER);
        return shape.choices.map((text) => ({ text }));
      case 'file':
        this.usesFiles = true;
        return [{ text: 'RequestFile' }];
      case 'union':
        return distinct(shape.members.flatMap((member) => this.choices(member)));
      case 'object':
        return [this.object(shape, candidates)];
      case 'list': {
        const items = shape.prefix.map((item, index) =>
          index < shape.minItems ? joined(this.choices(item)) : `${operand(this.choices(item))}?`,
        );
        const rest = shape.rest && `${operand(this.choices(shape.rest))}[]`;
        return [
          {
            text:
              rest && items.length === 0
                ? rest
                : `[${[...items, ...(rest ? [`...${rest}`] : [])].join(', ')}]`,
          },
        ];
      }
    }
  }

  /**
   * Writes an object type. Where it includes all of a declared type's properties, it is written as `Declared & { …
   * }`.
   */
  private object({ properties, extras }: ObjectShape, candidates: readonly Declaration[]): Choice {
    const has = (list: readonly Property[], { name, optional, type }: Property): boolean =>
      list.some((other) => other.name === name && other.optional === optional && this.same(other.type, type));
    const parts: string[] = [];
    let left = properties;
    for (const { name, type } of extras ? [] : candidates) {
      const base = type.shape.kind === 'object' && !type.shape.extras ? type.shape.properties : [];
      if (
        !base.every((property) => has(properties, property)) ||
        !base.some((property) => has(left, property))
      )
        continue;
      parts.push(name);
      left = left.filter((property) => !has(base, property));
    }

    const members = left.map(
      ({ name, optional, type, notes }) =>
        `${jsDoc(notes)}${propertyKey(name)}${optional ? '?' : ''}: ${joined(this.choices(type))};`,
    );
    if (extras) {
      // TypeScript wants an index signature to cover the named properties too.
      const values = this.choices(extras);
      if (joined(values) !== 'unknown') values.push(...properties.flatMap(({ type }) => this.choices(type)));
      if (properties.some(({ optional }) => optional)) values.push({ text: 'undefined' });
      members.push(`[key: string]: ${joined(distinct(values))};`);
    }
    if (members.length > 0) parts.push(`{\n${indented(members.join('\n'))}\n}`);
    return { text: parts.join(' & ') || '{ [key: string]: never }', compound: parts.length > 1 };
  }
}
