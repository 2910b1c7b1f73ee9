/** Spells escaped punctuation that Unicode mode refuses, such as `\-` or `\_`, by its code. */
const withCodes = (pattern: string): string =>
  pattern.replace(/\\(.)/gs, (escape, character: string) =>
    /[ !"#%&',\-:;<=>@_`~]/.test(character) ? `\\x${character.charCodeAt(0).toString(16)}` : escape,
  );

/** Compiles a schema's pattern: in Unicode mode, which `\p{L}` needs, or else without it. */
export function compilePattern(pattern: string): RegExp {
  try {
    return new RegExp(withCodes(pattern), 'u');
  } catch {
    return new RegExp(pattern);
  }
}

/** The first piece of another language's syntax, such as `\A` or `[:alpha:]`, that is taken for plain text here. */
export function misreadSyntax(pattern: string): string | undefined {
  if (compilePattern(pattern).unicode) return undefined;
  return pattern
    .match(/\\[pP]\{[^}]*\}|\\.|\[:[a-z]+:\]/gs)
    ?.find((piece) => /^(\\[AEGHKPQRXZhpz]|\[)/.test(piece));
}

/** Why a text is no regular expression, or `undefined` when it is one. */
export function patternProblem(pattern: string): string | undefined {
  try {
    compilePattern(pattern);
    return undefined;
  } catch (cause) {
    return (cause as Error).message;
  }
}
