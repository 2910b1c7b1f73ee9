import { parseArgs } from 'node:util';
import { suggest } from '../options/nearest.js';
import { UsageError } from './usage-error.js';

export interface Flag {
  /** What the help calls the flag's value. A flag without a value is a switch. */
  readonly value?: string;
  readonly repeats?: boolean;
  readonly help: string;
}

export interface CommandLine<Name extends string> {
  readonly positionals: readonly string[];
  /** The values of each flag that was given; none for a switch. */
  readonly flags: ReadonlyMap<Name | 'help', readonly string[]>;
}

export function describeFlags(flags: Record<string, Flag>): string {
  return Object.entries<Flag>({ ...flags, help: { help: 'Show this' } })
    .map(([name, { value, help }]) => `  ${`--${name} ${value ?? ''}`.padEnd(26)}${help}`)
    .join('\n');
}

/** Reads a command's arguments. Node's strict mode would let a repeated flag win silently, and suggests nothing. */
export function parseFlags<Name extends string>(args: string[], own: Record<Name, Flag>): CommandLine<Name> {
  const known = new Map(Object.entries<Flag>({ ...own, help: { help: '' } }));
  const options = Object.fromEntries(
    [...known].map(([name, { value }]) => [name, { type: value ? 'string' : 'boolean' } as const]),
  );
  const { positionals, tokens } = parseArgs({
    args,
    options: { ...options, help: { type: 'boolean', short: 'h' } },
    strict: false,
    tokens: true,
  });
  const flags = new Map<Name | 'help', string[]>();
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const { name, rawName, value, inlineValue } = token;
    const flag = known.get(name);
    if (!flag) {
      const names = [...known.keys()].map((other) => `--${other}`);
      throw new UsageError(`Unknown option ${rawName}. ${suggest(rawName, names, 'See --help.')}`);
    }
    if (flag.value && (!value || (!inlineValue && value.startsWith('-'))))
      throw new UsageError(`${rawName} needs a value: ${rawName} ${flag.value}.`);
    if (!flag.value && value !== undefined) throw new UsageError(`${rawName} takes no value.`);
    const earlier = flags.get(name as Name) ?? [];
    if (earlier.length > 0 && !flag.repeats) throw new UsageError(`${rawName} can be given only once.`);
    flags.set(name as Name, value === undefined ? [] : [...earlier, value]);
  }
  return { positionals, flags };
}

/** Splits `a,b` into its names. */
export function splitNames(list: string): string[] {
  return list
    .split(',')
    .map((name) => name.trim())
    .filter(Boolean);
}
