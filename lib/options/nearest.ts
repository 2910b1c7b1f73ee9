/** Edit distance in which swapping two neighbours counts once. */
function distance(a: string, b: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const replace = previous[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1);
      row[j] = Math.min(previous[j]! + 1, row[j - 1]! + 1, replace, swapped ? older[j - 2]! + 1 : Infinity);
    }
    [older, previous] = [previous, row];
  }
  return previous[b.length]!;
}

/** A quick lower bound of the distance: each character of `a` that `b` lacks costs an edit. */
function missingCharacters(a: string, b: string): number {
  let count = 0;
  for (let i = 0; i < a.length; i++) if (!b.includes(a[i]!)) count++;
  return count;
}

/** The candidate that a misspelt name most likely meant. */
export function nearest(
  name: string,
  candidates: Iterable<string>,
  tolerance = Math.max(2, Math.floor(name.length / 3)),
): string | undefined {
  let best: string | undefined;
  let least = tolerance + 1;
  const lowered = name.toLowerCase();
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - name.length) >= least) continue;
    const other = candidate.toLowerCase();
    if (missingCharacters(lowered, other) >= least) continue;
    const edits = distance(lowered, other);
    if (edits < least) [best, least] = [candidate, edits];
  }
  return best;
}

/** `Did you mean "x"?`, or the other advice when nothing is close. */
export function suggest(name: string, candidates: Iterable<string>, otherwise: string): string {
  const match = nearest(name, candidates);
  return match === undefined ? otherwise : `Did you mean "${match}"?`;
}
