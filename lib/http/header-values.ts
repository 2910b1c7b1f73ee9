const PARAMETER = /;\s*([^\s=;]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;]*))/gs;

/** The parameters of a header such as `form-data; name="a"`, without quotes and by their names in lower case. */
export function parametersOf(header: string): Map<string, string> {
  const parameters = new Map<string, string>();
  // Any other backslash stays, since clients send Windows paths unescaped.
  for (const [, name, quoted, token] of header.matchAll(PARAMETER))
    parameters.set(name!.toLowerCase(), quoted?.replace(/\\(["\\])/g, '$1') ?? token!.trim());
  return parameters;
}

/** Splits a header's list at the commas outside of quoted strings. The items keep their quotes, as an ETag must. */
export function splitHeaderList(header: string): string[] {
  if (!header.includes('"')) return header.split(',');
  const items: string[] = [];
  let start = 0;
  // A quote opens a string only where a value may start, so the one in `5", 6"` does not.
  for (const { 0: found, index } of header.matchAll(/(?<=^|[\s,=/(])"(?:[^"\\]|\\.)*"|,/gs)) {
    if (found !== ',') continue;
    items.push(header.slice(start, index));
    start = index + 1;
  }
  return [...items, header.slice(start)];
}
