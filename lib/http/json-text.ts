const TOKEN = /"(?:[^"\\]|\\.)*"|[[{]\s*[\]}]|[^\s",:[\]{}]+|\S/g;

/** Indents JSON text by two spaces. It parses nothing, so a number keeps every digit. */
export function indentJson(text: string): string {
  let depth = 0;
  const newLine = (): string => `\n${'  '.repeat(depth)}`;
  let result = '';
  for (const [token] of text.matchAll(TOKEN)) {
    if (token === '{' || token === '[') depth++;
    if (token === '}' || token === ']') {
      depth--;
      result += newLine();
    }
    result += token;
    if (token === ':') result += ' ';
    else if (token === '{' || token === '[' || token === ',') result += newLine();
  }
  return result;
}
