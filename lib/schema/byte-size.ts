const UNITS = ['B', 'KB', 'MB', 'GB', 'TB'];

/** Bytes of `2048`, `"2MB"` or `"1.5 GiB"`. A kilobyte is 1024 bytes, as in Express. */
export function parseSize(size: unknown): number | undefined {
  if (typeof size === 'number') return Number.isSafeInteger(size) && size > 0 ? size : undefined;
  const match =
    typeof size === 'string' ? /^(\d+(?:\.\d+)?) ?(?:([KMGT])I?)?B$/.exec(size.toUpperCase()) : null;
  return match
    ? parseSize(Math.floor(Number(match[1]) * 1024 ** UNITS.indexOf(`${match[2] ?? ''}B`)))
    : undefined;
}

export function formatSize(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), UNITS.length - 1);
  return `${Number((bytes / 1024 ** power).toFixed(2))} ${UNITS[power]}`;
}
