import { formatSize } from '../../schema/byte-size.js';
import { isObject } from '../../schema/json.js';
import type { FilterUse, Keywords, Normalization } from '../../schema/graph/schema-node.js';

const NORMALIZED = {
  trim: 'trimmed',
  lowercase: 'put in lower case',
  uppercase: 'put in upper case',
  nfc: 'normalised to Unicode NFC',
};

/** The steps of `$normalize` that `descriptionOf` has put into a description. */
export function normalizationsIn(description: unknown): Normalization[] {
  const sentence = /In a request, the text is (.+?) before it is checked\./;
  const words = typeof description === 'string' ? sentence.exec(description)?.[1] : undefined;
  const steps = Object.keys(NORMALIZED) as Normalization[];
  return words?.split(', then ').flatMap((word) => steps.filter((step) => NORMALIZED[step] === word)) ?? [];
}

function filterNote({ name, vars, message }: FilterUse): string {
  const spell = (value: unknown): string =>
    isObject(value) && typeof value.$ref === 'string' ? `the value at ${value.$ref}` : JSON.stringify(value);
  const args = Object.entries(vars).map(([key, value]) => `${key}: ${spell(value)}`);
  const otherwise = message && !message.includes('{') ? `; otherwise "${message}"` : '';
  return `Must pass the server's check \`${name}\`${args.length > 0 ? ` (${args.join(', ')})` : ''}${otherwise}.`;
}

/** The author's description, and in words what the kit's own keywords demand. */
export function descriptionOf({
  description,
  $file,
  $normalize = [],
  $filters = [],
}: Keywords): string | undefined {
  const types = $file?.mimeTypes
    ? `, of type ${$file.mimeTypes.map((type) => `\`${type}\``).join(' or ')}`
    : '';
  const notes = [
    description,
    $file && `A file of at most ${formatSize($file.maxSize)}${types}.`,
    $normalize.length > 0 &&
      `In a request, the text is ${$normalize.map((step) => NORMALIZED[step]).join(', then ')} before it is checked.`,
    ...$filters.map(filterNote),
  ];
  return notes.filter(Boolean).join('\n\n') || undefined;
}
