/** The directives that make a cache ask the server before it reuses a response, or that bar shared caches. */
const RESTRICTING = /^(no-store|no-cache|private|(max-age|s-maxage)="?0+"?$)/i;
/** Kept only beside a restricting directive. Alone, `must-revalidate` lets a shared cache keep an authorized response. */
const ACCOMPANYING = /^(must-revalidate|proxy-revalidate|no-transform)$/i;

/** A `Cache-Control` value without the directives that let a cache keep the response; empty if nothing is left. */
export function cacheRestrictions(value: string): string {
  const directives = (value.match(/(?:[^,"]|"[^"]*")+/g) ?? []).map((directive) => directive.trim());
  if (!directives.some((directive) => RESTRICTING.test(directive))) return '';
  return directives
    .filter((directive) => RESTRICTING.test(directive) || ACCOMPANYING.test(directive))
    .join(', ');
}
