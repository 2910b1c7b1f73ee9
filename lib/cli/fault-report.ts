import { foldedNote, foldWarnings } from '../schema/findings.js';
import { pathInside } from '../schema/sources/folders.js';
import { positionOf, type SchemaFault } from '../schema/schema-fault.js';

export const isError = ({ severity }: SchemaFault): boolean => severity === 'error';

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** A path relative to the working directory if it lies inside, so that a terminal or an editor can follow it. */
export function shownPath(path: string): string {
  return pathInside(process.cwd(), path) || path;
}

interface FaultLine {
  readonly text: string;
  readonly fault: SchemaFault;
}

/** As `everyFaultLine`, but the warnings of one kind share the line of their first. */
export function faultLines(faults: readonly SchemaFault[]): FaultLine[] {
  return foldedLines(everyFaultLine(faults));
}

export function foldedLines(lines: readonly FaultLine[]): FaultLine[] {
  return foldWarnings(lines).map((group) => ({
    ...group[0],
    text: group[0].text + foldedNote(group, '; "api-kit check --all" lists each'),
  }));
}

/** One `file:line:column: severity: text` for each fault, in file order. A fault met from several files is told once. */
export function everyFaultLine(faults: readonly SchemaFault[]): FaultLine[] {
  const lines = [...new Set(faults)].map((fault) => {
    const { place, severity, message, remedy } = fault;
    const file = place?.source.file ? shownPath(place.source.file) : (place?.source.name ?? 'api-kit');
    const { line, column } = (place && positionOf(place)) ?? { line: 1, column: 1 };
    const where = place?.source.file ? `:${line}:${column}` : place?.pointer ? `#${place.pointer}` : '';
    const text = `${file}${where}: ${severity}: ${message} ${remedy}`.replace(/\s*[\r\n]\s*/g, ' ');
    return { file, line, column, text, fault };
  });
  return [...new Map(lines.map((entry) => [entry.text, entry])).values()].sort((a, b) =>
    a.file === b.file ? a.line - b.line || a.column - b.column : a.file < b.file ? -1 : 1,
  );
}
