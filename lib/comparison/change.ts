import type { Direction } from '../shaping/one-way.js';

/** `breaking` is shown by structure or by an example; for `possible`, neither an example nor a proof was found. */
export type Severity = 'breaking' | 'possible' | 'safe';

/** From the gravest down. */
export const SEVERITIES: readonly Severity[] = ['breaking', 'possible', 'safe'];

/** A difference as one operation has it. */
export interface Sighting {
  readonly message: string;
  /** Its severity unless an example makes it `breaking`. With none, it is not told without an example. */
  readonly severity: Severity | undefined;
  /** The same in every operation that the difference reaches. Absent for one that an operation has to itself. */
  readonly key?: string;
  /** The name of the component that has the difference. */
  readonly component?: string;
  readonly direction?: Direction;
  /** Gives a value that the sender's version accepts and the receiver's refuses, or `undefined`. */
  readonly findExample?: () => unknown;
}

/** One difference between two documents. */
export interface Change {
  /** Each operation that it reaches, such as `POST /books`. The message and the example are those of the first. */
  readonly operations: readonly string[];
  readonly severity: Severity;
  readonly message: string;
  readonly component?: string;
  /** A body, or the value of a parameter or a header. */
  readonly example?: { readonly direction: Direction; readonly value: unknown };
}

/** An example for a shared change is sought in so many of the places that it reaches. */
const SEARCHED_SIGHTINGS = 40;

/** Gathers what the operations have into changes, each told once. */
export class ChangeList {
  private readonly groups = new Map<string, { operation: string; sighting: Sighting }[]>();

  add(operation: string, sightings: Iterable<Sighting>): void {
    for (const sighting of sightings) {
      const key = sighting.key ?? JSON.stringify([operation, sighting.message]);
      const group = this.groups.get(key) ?? [];
      group.push({ operation, sighting });
      this.groups.set(key, group);
    }
  }

  /** The changes, the gravest first. This is where examples are sought. */
  changes(): Change[] {
    const changes = new Map<string, Change>();
    for (const group of this.groups.values()) {
      let value: unknown;
      const proven = group
        .slice(0, SEARCHED_SIGHTINGS)
        .find(({ sighting }) => (value = sighting.findExample?.()) !== undefined);
      const first = proven ?? group.find(({ sighting }) => sighting.severity);
      if (!first) continue;
      const { message, component, direction, severity } = first.sighting;
      const change: Change = {
        operations: [...new Set([first, ...group].map(({ operation }) => operation))],
        severity: proven ? 'breaking' : severity!,
        message,
        component,
        example: proven && { direction: direction!, value },
      };
      // Two media types or two branches may each have a difference that reads the same.
      const key = JSON.stringify([change.operations, message]);
      const twin = changes.get(key);
      if (!twin || rankOf(change) < rankOf(twin)) changes.set(key, change);
    }
    return [...changes.values()].sort((a, b) => rankOf(a) - rankOf(b));
  }
}

const rankOf = ({ severity }: Change): number => SEVERITIES.indexOf(severity);
