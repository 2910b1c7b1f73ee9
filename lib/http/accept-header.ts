/** Longer than any real header of this kind; the rest is not read. */
const MAX_LENGTH = 512;

/** The values of an Accept or Accept-Language header in lower case, the most wanted first, without refused ones. */
export function acceptedValues(header: string): { value: string; weight: number }[] {
  return header
    .slice(0, MAX_LENGTH)
    .toLowerCase()
    .split(',')
    .map((entry) => ({
      value: entry.split(';')[0]!.trim(),
      weight: Number(/;\s*q\s*=\s*([\d.]+)/.exec(entry)?.[1] ?? 1),
    }))
    .filter(({ value, weight }) => value !== '' && weight > 0)
    .sort((a, b) => b.weight - a.weight);
}
