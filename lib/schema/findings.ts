import { type Place, type SchemaFault, warning } from './schema-fault.js';

/** A fault with what the logs and reports need to know beyond its words. */
export interface Finding extends SchemaFault {
  /** Set on a warning that never stops a boot, not under `strict` either. */
  readonly advice?: boolean;
  /** What warnings that are folded together share, where their words differ in more than a quoted name. */
  readonly kind?: string;
}

/** A warning that is folded with the others of its `kind`. */
export function warningOfKind(kind: string, place: Place, message: string, remedy: string): Finding {
  return { ...warning(place, message, remedy), kind };
}

/** A warning that `strict` leaves a warning. */
export function advice(place: Place, message: string, remedy: string): Finding {
  return { ...warning(place, message, remedy), advice: true };
}

export const isAdvice = (fault: Finding): boolean => fault.advice === true;

/** Warnings are of one kind when they differ only in quoted names and have the same remedy. */
const kindOf = ({ kind, message, remedy }: Finding): string =>
  `${kind ?? message.replace(/"[^"]*"/g, '""')}\n${remedy}`;

/** Puts the warnings of each kind in one group, in the order of their first. An error is always alone. */
export function foldWarnings<T extends { readonly fault: Finding }>(entries: readonly T[]): [T, ...T[]][] {
  const groups = new Map<unknown, [T, ...T[]]>();
  for (const entry of entries) {
    const key = entry.fault.severity === 'error' ? entry : kindOf(entry.fault);
    const group = groups.get(key);
    if (group) group.push(entry);
    else groups.set(key, [entry]);
  }
  return [...groups.values()];
}

/** How many of the names in a group of warnings its line shows. */
const NAMES_SHOWN = 5;

/** What follows the first warning of a group: `(3 warnings of this kind, also for "b", "c")`, or nothing for one alone. */
export function foldedNote(group: readonly { readonly fault: Finding }[], hint = ''): string {
  if (group.length === 1) return '';
  const [, ...others] = new Set(group.map(({ fault }) => /"[^"]*"/.exec(fault.message)?.[0] ?? ''));
  const names = others.slice(0, NAMES_SHOWN).join(', ') + (others.length > NAMES_SHOWN ? ', …' : '');
  return ` (${group.length} warnings of this kind${names && `, also for ${names}`}${hint})`;
}
