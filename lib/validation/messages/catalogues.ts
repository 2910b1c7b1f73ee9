import { getOwn, isList } from '../../schema/json.js';
import { CATALOGUES } from './locales/index.js';
import type { Rule } from '../engine/rule.js';

type Templates = Readonly<Record<string, string>>;

/** Tags that name a catalogue by another of its names. */
const ALIASES: Templates = {
  no: 'nb',
  nn: 'nb',
  'zh-tw': 'zh-hant',
  'zh-hk': 'zh-hant',
  'zh-mo': 'zh-hant',
  iw: 'he',
};
const MAX_LISTED = 20;

export const isLanguageTag = (text: string): boolean => /^[a-z]{2,8}(-[a-z\d]{1,8}){0,4}$/i.test(text);

/** `de-ch-1996`, `de-ch`, `de`. */
function widerTags(tag: string): string[] {
  const subtags = tag.toLowerCase().split('-');
  return subtags.flatMap((_, i) => {
    const prefix = subtags.slice(0, subtags.length - i).join('-');
    return Object.hasOwn(ALIASES, prefix) ? [prefix, ALIASES[prefix]!] : [prefix];
  });
}

/** The templates of one locale, with those that it falls back on. */
export class Language {
  private readonly worded = new WeakMap<Rule, string>();
  private loadedChain: readonly Templates[] | undefined;
  private alternatives: Intl.ListFormat | undefined;

  constructor(
    readonly tag: string,
    private readonly loadChain: () => readonly Templates[],
  ) {}

  private get chain(): readonly Templates[] {
    return (this.loadedChain ??= this.loadChain());
  }

  word(rule: Rule): string {
    let message = this.worded.get(rule);
    if (message === undefined) {
      message = this.fill(this.template(rule.templates), rule.params);
      this.worded.set(rule, message);
    }
    return message;
  }

  /** Fills in one pass, so braces in a value stay text. An unknown placeholder stays as it is. */
  fill(template: string, params: Readonly<Record<string, unknown>>): string {
    return template.replace(
      /\{(\w+)(?:\|([^|{}]*)\|([^|{}]*))?\}/g,
      (whole, name: string, one?: string, many?: string) => {
        const value = getOwn(params, name);
        if (value === undefined) return whole;
        return one === undefined ? this.spell(name, value) : value === 1 ? one : many!;
      },
    );
  }

  private template(keys: readonly string[]): string {
    for (const templates of this.chain)
      for (const key of keys) if (Object.hasOwn(templates, key)) return templates[key]!;
    return keys[0]!;
  }

  private spell(name: string, value: unknown): string {
    const text = (item: unknown): string =>
      typeof item === 'string' && name !== 'allowed' ? item : JSON.stringify(item);
    if (!isList(value)) return text(value);
    if (name !== 'types')
      return value.slice(0, MAX_LISTED).map(text).join(', ') + (value.length > MAX_LISTED ? ', …' : '');
    this.alternatives ??= new Intl.ListFormat(this.tag.split('-')[0], { type: 'disjunction' });
    return this.alternatives.format(value.map((type) => this.template([`type.${text(type)}`])));
  }
}

/** The built-in catalogues, with the user's over them. */
export class Catalogues {
  private readonly languages = new Map<string, Language>();

  constructor(own: Record<string, Templates>) {
    const layers = [own, CATALOGUES].map((layer) => {
      const spellings = new Map(Object.keys(layer).map((tag) => [tag.toLowerCase(), tag]));
      return (tag: string): Templates => (spellings.has(tag) ? layer[spellings.get(tag)!]! : {});
    });
    for (const tag of [...Object.keys(CATALOGUES), ...Object.keys(own)]) {
      if (!isLanguageTag(tag))
        throw new TypeError(
          `"validation.messages" has the key "${tag}", which is no language tag such as "de-CH".`,
        );
      const loadChain = (): Templates[] =>
        [...widerTags(tag), 'en'].flatMap((wider) => layers.map((templatesOf) => templatesOf(wider)));
      this.languages.set(tag.toLowerCase(), new Language(tag, loadChain));
    }
  }

  tags(): string[] {
    return [...this.languages.values()].map(({ tag }) => tag);
  }

  /** The language itself, else a wider one (`de` for `de-AT`), else another region of it. */
  find(tag: string): Language | undefined {
    const exact = this.languages.get(tag);
    if (exact) return exact;
    const wider = widerTags(tag);
    const match =
      wider.find((key) => this.languages.has(key)) ??
      [...this.languages.keys()].find((key) => key.startsWith(`${wider.at(-1)}-`));
    return match === undefined ? undefined : this.languages.get(match);
  }
}
