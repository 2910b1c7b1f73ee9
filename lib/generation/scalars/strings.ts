import type { Random } from '../random.js';
import type { Rules } from '../rules.js';
import { sampleFile } from './files.js';
import { FORMAT_TEXTS } from './format-text.js';
import { PatternText } from './pattern-text.js';

/** No string is made longer, whatever its schema allows. */
export const MAX_LENGTH = 70_000;

/** Text that most schemas allow and many programs mishandle. */
export const AWKWARD_TEXTS = [
  'Zoë Жук 中文 عربى',
  '😀👩‍👩‍👧',
  `a'b"c\\d`,
  ' a b ',
  ' ',
  'a\0b',
  'a\nb',
  '%_&=+/?#;,<b>',
  'null',
  '007',
  'constructor',
] as const;

const MIXED_CHARACTERS = 'abcXYZ019 -_.\'"%&éЖ中😀';
const ENCODINGS = new Map<string | undefined, BufferEncoding>([
  ['base64', 'base64'],
  ['base64url', 'base64url'],
  ['base16', 'hex'],
]);

const writers = new WeakMap<object, PatternText>();

/** The writer of a pattern, kept for as long as `owner` lives. */
function patternText(owner: object, pattern: string): PatternText {
  if (!writers.has(owner)) writers.set(owner, new PatternText(pattern));
  return writers.get(owner)!;
}

/** The content of a string that holds a file, or `undefined` for any other string. */
function contentText(rules: Rules, length: number): string | undefined {
  const [mediaType] = rules.all('contentMediaType');
  const encoding =
    ENCODINGS.get(rules.all('contentEncoding')[0]?.toLowerCase()) ??
    (rules.all('format').includes('byte') ? mediaType && 'base64' : undefined);
  if (!encoding && !mediaType && !rules.all('format').includes('binary')) return undefined;
  const { buffer } = sampleFile(mediaType);
  if (encoding) return buffer.toString(encoding);
  return buffer.toString('latin1').padEnd(length, ' ').slice(0, rules.size('Length').max);
}

/** A string of about `length` characters that may meet the rules. `plain` keeps to letters and digits. */
export function stringFor(rules: Rules, random: Random, length: number, plain: boolean): string {
  const patterned = rules.nodes.filter(({ keywords }) => keywords.pattern !== undefined);
  const format = rules.all('format').flatMap((name) => FORMAT_TEXTS.get(name) ?? [])[0];
  const content = contentText(rules, length);
  if (patterned.length > 0 && (!(format ?? content) || random.chance(0.5))) {
    const node = random.pick(patterned);
    const writer = patternText(node, node.keywords.pattern!);
    return writer.length[0] > MAX_LENGTH ? '' : writer.write(random, length, plain);
  }
  if (content !== undefined) return content;
  if (!format) return random.text(length, plain ? undefined : MIXED_CHARACTERS);
  const { min, max } = rules.size('Length');
  const fixed = format.write(random, 'a').length - 1;
  const total = Math.max(min, Math.min(max, length > fixed ? length : fixed + 8));
  return format.write(random, random.text(Math.max(1, Math.min(MAX_LENGTH, total - fixed))));
}

/** An example with some of its digits changed, or if it has none, some of its letters. */
export function variationOf(example: string, random: Random): string {
  const hasDigits = /\d/.test(example);
  // The start is kept, since it often names a kind, as "978" does in an ISBN.
  return example.replace(hasDigits ? /\d/g : /[a-z]/g, (character, index: number) =>
    index < example.length / 3 ? character : random.text(1, hasDigits ? '0123456789' : undefined),
  );
}
