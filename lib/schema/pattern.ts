/** Compiles a schema's pattern. One that Unicode mode refuses, such as `\-` or `\_`, is read without it. */
export function compilePattern(pattern: string): RegExp {
  try {
    return new RegExp(pattern, 'u');
  } catch {
    return new RegExp(pattern);
  }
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
