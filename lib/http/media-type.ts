/** The type of a Content-Type value, in lower case and without parameters. */
export function mediaTypeOf(contentType: string): string {
  const end = contentType.indexOf(';');
  return (end < 0 ? contentType : contentType.slice(0, end)).trim().toLowerCase();
}

export function isJsonType(type: string): boolean {
  return type === 'application/json' || type.endsWith('+json');
}

/** Whether a type falls in a range such as `image/png`, `image/*` or `application/*+json`. */
export function matchesMediaRange(type: string, range: string): boolean {
  if (range === type || range === '*/*') return true;
  const star = range.indexOf('*');
  return star >= 0 && type.startsWith(range.slice(0, star)) && type.endsWith(range.slice(star + 1));
}
