import { pointerTo } from '../../schema/json-pointer.js';
import { suggest } from '../../options/nearest.js';
import type { SchemaNode } from '../../schema/graph/schema-node.js';
import { acceptedValues } from '../../http/accept-header.js';
import { Catalogues, isLanguageTag, type Language } from './catalogues.js';
import { echoOf, shorten } from './echo.js';
import type { Finding } from '../explanation/outcome.js';
import type { Translator, ValidationSettings } from '../validation.options.js';
import type { RequestPart, Violation, ViolationReport } from '../violation.js';

export interface ReportScope {
  /** The schema that the findings come from; without it no value is echoed. */
  readonly root?: SchemaNode;
  /** Decides the locale. */
  readonly request?: unknown;
  /** Whether the data is the object of a request's parts. */
  readonly hasParts?: boolean;
}

function fieldOf(keys: (string | number)[], start: number): string {
  let field = '';
  for (let i = start; i < keys.length; i++)
    field += typeof keys[i] === 'number' ? `[${keys[i]}]` : i > start ? `.${keys[i]}` : keys[i];
  return field;
}

/** Words findings as violations, in the client's language. */
export class Reporter {
  /** How many findings are worth collecting: one more than is shown tells that the list is cut. */
  readonly capacity: number;
  private readonly catalogues: Catalogues;
  private readonly translator: Translator | undefined;
  private readonly fallback: Language;

  constructor(private readonly settings: ValidationSettings) {
    const { messages, locale, strategy, maxViolations } = settings;
    this.capacity = strategy === 'first' ? 1 : maxViolations + 1;
    this.translator = typeof messages === 'function' ? messages : undefined;
    this.catalogues = new Catalogues(typeof messages === 'function' ? {} : messages);
    const fixed = typeof locale === 'string' && locale !== 'auto' ? locale : 'en';
    const language = this.catalogues.find(fixed);
    if (!language && !(this.translator && isLanguageTag(fixed))) {
      const tags = this.catalogues.tags();
      const advice = suggest(
        fixed,
        ['auto'],
        `Add it to "validation.messages", or use one of: ${tags.join(', ')}.`,
      );
      throw new TypeError(`"validation.locale" is "${fixed}", which has no messages. ${advice}`);
    }
    this.fallback = language ?? this.catalogues.find('en')!;
  }

  report(findings: readonly Finding[], scope: ReportScope): ViolationReport {
    const { strategy, maxViolations, locale } = this.settings;
    const shown = strategy === 'bestMatch' ? [deepest(findings)] : findings.slice(0, maxViolations);
    const violations = shown.map((finding) => this.locate(finding, scope));
    const translate = (i: number, tag: string): string | undefined => {
      const { keyword, field, pointer } = violations[i]!;
      return this.translator?.({ keyword, field, pointer, params: shown[i]!.rule.params }, tag);
    };
    const { tag, language } = this.negotiate(scope.request, (wanted) => translate(0, wanted) !== undefined);

    for (const [i, { authored, rule }] of shown.entries()) {
      const violation = violations[i]!;
      violation.message = authored
        ? language.fill(authored.template, { field: violation.field, value: violation.value, ...rule.params })
        : (translate(i, tag) ?? language.word(rule));
    }
    const negotiated = locale === 'auto' || typeof locale === 'function';
    return {
      violations,
      truncated: strategy === 'all' && findings.length > maxViolations,
      headers: negotiated
        ? { 'Content-Language': tag, Vary: 'Accept-Language' }
        : { 'Content-Language': tag },
    };
  }

  private negotiate(
    request: unknown,
    translates: (tag: string) => boolean,
  ): { tag: string; language: Language } {
    const { locale } = this.settings;
    if (!this.translator && typeof locale === 'string' && locale !== 'auto')
      return { tag: this.fallback.tag, language: this.fallback };
    let wanted: unknown = this.translator && locale;
    if (locale === 'auto')
      wanted = (request as { headers: Record<string, string> } | undefined)?.headers['accept-language'];
    else if (typeof locale === 'function') wanted = request && locale(request);

    for (const { value } of typeof wanted === 'string' ? acceptedValues(wanted.replaceAll('_', '-')) : []) {
      if (!isLanguageTag(value)) continue;
      const language = this.catalogues.find(value);
      const tag = value.replace(/-[a-z]{2}\b/, (region) => region.toUpperCase());
      if (translates(tag)) return { tag, language: language ?? this.fallback };
      if (language) return { tag: language.tag, language };
    }
    return { tag: this.fallback.tag, language: this.fallback };
  }

  private locate({ at, rule }: Finding, { root, hasParts }: ReportScope): Violation {
    const keys = at.keys().map((key) => (typeof key === 'string' ? shorten(key) : key));
    const part = hasParts ? (keys[0] as RequestPart | undefined) : undefined;
    const field = fieldOf(keys, part ? 1 : 0);
    const pointer = keys.reduce<string>(pointerTo, '');
    const { keyword } = rule;
    const violation: Violation = part
      ? { in: part, field, pointer, keyword, message: '' }
      : { field, pointer, keyword, message: '' };
    const value =
      this.settings.includeValues && root && part !== 'headers' && part !== 'cookies'
        ? echoOf(root, at)
        : undefined;
    if (value !== undefined) violation.value = value;
    return violation;
  }
}

function deepest(findings: readonly Finding[]): Finding {
  return findings.reduce((best, finding) =>
    finding.at.keys().length > best.at.keys().length ? finding : best,
  );
}
