import { originalFile } from './sources/original-file.js';

export interface Position {
  line: number;
  column: number;
}

/** One parsed file, or one schema from memory or a loader. */
export interface SchemaSource {
  /** The address that its references start from, unless it has an `$id`. */
  readonly uri: string;
  /** What the user calls it: the path inside its folder, or its key. */
  readonly name: string;
  readonly file?: string;
  /** Given as a value where it is used, so it has no name that a document could show. */
  readonly anonymous?: boolean;
  readonly value: unknown;
  /** What reading it drew: a syntax error, a repeated key. */
  readonly faults: SchemaFault[];
  locate?(pointer: string): Position | undefined;
}

/** Where in a source something is written. */
export interface Place {
  readonly source: SchemaSource;
  readonly pointer: string;
  /** Set where no pointer can say it, as for a syntax error. */
  readonly position?: Position;
}

/** The reference that leads to a place from anywhere. All copies of one schema share it. */
export function addressOf({ source, pointer }: Place): string {
  return `${source.uri}#${pointer.replaceAll('%', '%25')}`;
}

/** Something wrong with a schema or a route, found at boot or by `api-kit check`. */
export interface SchemaFault {
  readonly severity: 'error' | 'warning';
  readonly place?: Place;
  readonly message: string;
  readonly remedy: string;
}

export function error(place: Place | undefined, message: string, remedy: string): SchemaFault {
  return { severity: 'error', place, message, remedy };
}

export function warning(place: Place | undefined, message: string, remedy: string): SchemaFault {
  return { severity: 'warning', place, message, remedy };
}

export function positionOf(place: Place): Position | undefined {
  return place.position ?? place.source.locate?.(place.pointer);
}

/** `file:line:column (at #/pointer): What is wrong. What to do.` */
export function describeFault({ place, message, remedy }: SchemaFault): string {
  if (!place) return `${message} ${remedy}`;
  const position = positionOf(place);
  const { file, name } = place.source;
  const where = (file ? originalFile(file) : name) + (position ? `:${position.line}:${position.column}` : '');
  return `${where}${place.pointer ? ` (at #${place.pointer})` : ''}: ${message} ${remedy}`;
}

/** Thrown when a schema cannot be used. */
export class SchemaError extends Error {
  override readonly name = 'SchemaError';

  constructor(readonly faults: readonly SchemaFault[]) {
    super(faults.map(describeFault).join('\n'));
  }
}

/** What a fault concerns, such as a route. It is put into words only where there is a fault. */
export type Subject = string | { toString(): string };
