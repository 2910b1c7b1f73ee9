import { compilePattern, patternProblem } from '../pattern.js';

/** An escape, a character class, inline flags, the opening of a named group, a count, or one character. */
const TOKEN =
  /\\(?:[pPu]\{[^}]*\}|k<\w+>|u[\da-fA-F]{4}|x[\da-fA-F]{2}|c\w|.)|\[(?:\[:[a-z]+:\]|\\.|[^\]])*\]|\(\?[ims]*(?:-[ims]+)?[:)]|\(\?P?<\w+>|\{[\d,]+\}|./gsu;

/** The classes of POSIX and Java, such as `[:alpha:]` and `\p{Alpha}`, as the inside of a character class. */
const NAMED_CLASSES = new Map([
  ['alpha', 'A-Za-z'],
  ['alnum', 'A-Za-z0-9'],
  ['digit', '0-9'],
  ['xdigit', '0-9A-Fa-f'],
  ['upper', 'A-Z'],
  ['lower', 'a-z'],
  ['space', '\\s'],
  ['blank', ' \\t'],
  ['word', '\\w'],
  ['graph', '!-~'],
  ['print', ' -~'],
  ['punct', '!-/:-@\\[-`{-~'],
  ['cntrl', '\\x00-\\x1f\\x7f'],
]);
const ANCHORS = new Map([
  ['\\A', '^'],
  ['\\z', '$'],
  ['\\Z', '(?=\\n?$)'],
]);

function withNamedClasses(token: string): string {
  const isClass = token.startsWith('[');
  return token.replace(/\[:([a-z]+):\]|\\p\{(\w+)\}|\\./g, (piece, posix?: string, java?: string) => {
    const members = NAMED_CLASSES.get((posix ?? java ?? '').toLowerCase());
    if (members === undefined || (java && !patternIsForeign(piece))) return piece;
    return isClass && piece !== token ? members : `[${members}]`;
  });
}

const patternIsForeign = (pattern: string): boolean => !compilePattern(pattern).unicode;

/** A character or a class that also takes the other case of each of its letters. */
function inEitherCase(token: string): string {
  if (token.startsWith('(') || (!/^(\[|\\[ux]|\\p)/.test(token) && !/^\p{L}$/u.test(token))) return token;
  const negated = token.startsWith('[^');
  const members = token.startsWith('[') ? token.slice(negated ? 2 : 1, -1) : token;
  const positive = `[${members.replace(/^\^/, '\\^')}]`;
  if (patternProblem(positive)) return token;
  const taken = compilePattern(positive);
  let added = '';
  // Latin, Greek and Cyrillic letters, and any that the class names itself.
  const letters = Array.from({ length: 0x530 }, (_, code) => String.fromCharCode(code));
  for (const letter of new Set([...letters, ...members])) {
    if (!taken.test(letter)) continue;
    for (const other of [letter.toLowerCase(), letter.toUpperCase()])
      if ([...other].length === 1 && !taken.test(other)) added += other;
  }
  return added ? `[${negated ? '^' : ''}${added}${members.replace(/^-/, '\\-')}]` : token;
}

/** Writes a pattern of Java, Python, Go or PCRE in JavaScript's syntax, with no flags. Other syntax is left as it is. */
export function inJavaScriptSyntax(pattern: string): string {
  /** The flags in force in each open group, the innermost last. */
  const scopes = [''];
  return pattern.replace(TOKEN, (token) => {
    const flags = scopes.at(-1)!;
    const [, on = '', off = '', end] = /^\(\?([ims]*)(?:-([ims]+))?([:)])$/.exec(token) ?? [];
    const changed = [...(flags + on)].filter((flag) => !off.includes(flag)).join('');
    if (end === ')' && on + off) {
      scopes[scopes.length - 1] = changed;
      return '';
    }
    if (token.startsWith('(')) {
      scopes.push(changed);
      return end === ':' ? '(?:' : token.replace('?P<', '?<');
    }
    if (token === ')' && scopes.length > 1) scopes.pop();
    if (token === '.' && flags.includes('s')) return '[\\s\\S]';
    if (token === '^' && flags.includes('m')) return '(?<![^\\n])';
    if (token === '$' && flags.includes('m')) return '(?![^\\n])';
    const plain = ANCHORS.get(token) ?? withNamedClasses(token);
    return flags.includes('i') ? inEitherCase(plain) : plain;
  });
}
