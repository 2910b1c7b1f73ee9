import { suggest } from '../../options/nearest.js';
import { backtracksExponentially } from '../backtracking.js';
import { advice, warningOfKind } from '../findings.js';
import { appendPointer } from '../json-pointer.js';
import { isList, isObject, type JsonObject } from '../json.js';
import { compilePattern, misreadSyntax, patternProblem } from '../pattern.js';
import { error, type Place, type SchemaFault, warning } from '../schema-fault.js';
import { type Dialect, type Draft, isLegacy } from './dialect.js';
import { inJavaScriptSyntax } from './foreign-patterns.js';
import { EDITOR_KEYWORDS, type KeywordRule, KEYWORDS, ruleFor } from './keywords.js';
import { readAnnotation, readConstraint, type Reading } from './slips.js';

const shown = (value: unknown): string => JSON.stringify(value).replace(/^(.{60}).+/, '$1…');
const isConstraint = ({ role }: KeywordRule): boolean => role === 'validation' || role === 'applicator';

/** Reads the keywords of one subschema in its dialect, and notes what is wrong with them. */
export class KeywordReader {
  readonly faults: SchemaFault[] = [];

  constructor(
    private readonly place: Place,
    private readonly dialect: Dialect,
    private readonly tolerant: boolean,
  ) {}

  /** The well-formed keywords that count. Draft-04's `id` is given as `$id`. */
  read(written: JsonObject): JsonObject {
    const { draft, also = draft, validates } = this.dialect;
    const besideRef = isLegacy(draft) && typeof written.$ref === 'string';
    const hidden = besideRef && isLegacy(also);
    const effective: JsonObject = {};
    for (const [key, given] of Object.entries(written)) {
      if (key.startsWith('x-')) effective[key] = given;
      if (key.startsWith('x-') || EDITOR_KEYWORDS.has(key)) continue;
      const name = key === 'id' && draft === '04' && typeof given === 'string' ? '$id' : key;
      const rule = this.ruleOf(name, given, written);
      if (!rule) {
        this.faults.push(this.unknownKeyword(name));
        continue;
      }
      const value = rule.accepts(given) ? given : this.readSlip(name, given, rule)?.value;
      if (value === undefined || (hidden && name === '$id')) continue;
      if (besideRef && isConstraint(rule)) this.faults.push(this.besideReference(name, hidden));
      if (!(hidden && isConstraint(rule)) && (validates || rule.role !== 'validation'))
        effective[name] = value;
    }
    if (this.tolerant) this.readAcrossKeywords(effective);
    this.readPatterns(effective);
    return effective;
  }

  /** The rule of the dialect, or that of another draft where the keyword is written as that draft has it. */
  private ruleOf(name: string, value: unknown, written: JsonObject): KeywordRule | undefined {
    const { draft, also } = this.dialect;
    const own = ruleFor(name, value, draft);
    if (own?.accepts(value)) return own;
    if (also) {
      const other = ruleFor(name, value, also);
      if (!other || !own || other.accepts(value)) return other;
    }
    if (!this.tolerant || (name === 'additionalItems' && !isList(written.items))) return own;
    const older = ruleFor(name, value, 'openapi-3.0');
    if (!older?.accepts(value) || (!own && name !== 'additionalItems')) return own;
    const remedy = name.startsWith('exclusiveM')
      ? 'Give it the limit itself, a number.'
      : 'Write "prefixItems", and "items" for the rest.';
    this.faults.push(
      warning(this.at(name), `"${name}" is written as in an older draft, and read so.`, remedy),
    );
    return older;
  }

  private readSlip(name: string, value: unknown, rule: KeywordRule): Reading | undefined {
    const reading =
      readAnnotation(name, value, rule) ?? (this.tolerant ? readConstraint(name, value, rule) : undefined);
    const problem = `"${name}" cannot be ${shown(value)}`;
    const remedy = `It must be ${rule.expected}.`;
    if (!reading) {
      this.faults.push(error(this.at(name), `${problem}.`, remedy));
      return undefined;
    }
    const isTakenUp =
      name === 'required' && value === true && /\/properties\/[^/]*$/.test(this.place.pointer);
    const outcome = isTakenUp
      ? 'the property is read as required'
      : `it is ${reading.value === undefined ? 'ignored' : `read as ${shown(reading.value)}`}`;
    this.faults.push(warningOfKind(`value of ${name}`, this.at(name), `${problem}, so ${outcome}.`, remedy));
    return reading;
  }

  /** The slips that no single keyword's rule shows. */
  private readAcrossKeywords(schema: JsonObject): void {
    const flagged = Object.entries((schema.properties ?? {}) as JsonObject)
      .filter(([, property]) => isObject(property) && property.required === true)
      .map(([name]) => name);
    if (flagged.length > 0)
      schema.required = [...new Set([...((schema.required ?? []) as string[]), ...flagged])];
    if (this.dialect.draft === 'openapi-3.0' && [schema.type].flat().includes('null')) {
      const message = 'OpenAPI 3.0 has no type "null", so it is read as in 3.1.';
      this.faults.push(warning(this.at('type'), message, 'Write "nullable": true.'));
    }
  }

  private besideReference(name: string, hidden: boolean): SchemaFault {
    const { draft } = this.dialect;
    const reader = draft === '04' ? 'Draft-04' : draft === '07' || hidden ? 'Draft-07' : 'OpenAPI 3.0';
    const ignores = `${reader} ignores "${name}" beside a "$ref"`;
    return hidden
      ? warning(this.at(name), `${ignores}.`, 'Move the "$ref" into an "allOf", or use draft 2020-12.')
      : advice(this.at(name), `${ignores}, but the server applies it.`, 'Move the "$ref" into an "allOf".');
  }

  private unknownKeyword(name: string): SchemaFault {
    const isWorthDeclaring = (draft: Draft): boolean => draft !== 'openapi-3.0' && draft !== '04';
    const drafts = KEYWORDS.get(name)?.drafts?.filter(isWorthDeclaring);
    return drafts
      ? warning(
          this.at(name),
          `Draft ${this.dialect.draft} has no "${name}", so it is ignored.`,
          `Declare draft ${drafts.join(' or ')} in "$schema".`,
        )
      : warning(
          this.at(name),
          `Unknown keyword "${name}".`,
          suggest(name, KEYWORDS.keys(), 'Remove it, or start its name with "x-".'),
        );
  }

  private readPatterns(schema: JsonObject): void {
    if (isObject(schema.patternProperties)) {
      const entries = Object.entries(schema.patternProperties).map(([key, value]) => [
        this.readPattern(key, this.at('patternProperties', key)),
        value,
      ]);
      schema.patternProperties = Object.fromEntries(entries);
    }
    if (typeof schema.pattern === 'string')
      schema.pattern = this.readPattern(schema.pattern, this.at('pattern'));
  }

  private readPattern(written: string, at: Place): string {
    const isForeign = (pattern: string): boolean =>
      Boolean(patternProblem(pattern) ?? misreadSyntax(pattern));
    const translated = this.tolerant && isForeign(written) ? inJavaScriptSyntax(written) : written;
    const pattern = translated === written || patternProblem(translated) ? written : translated;
    const remedy = 'Write the pattern in JavaScript syntax';
    const problem = patternProblem(pattern);
    if (problem) {
      this.faults.push(error(at, `${problem}.`, `${remedy}.`));
      return pattern;
    }
    if (pattern !== written) {
      const message = `The pattern ${written} is in the syntax of another language, and is read as ${pattern}.`;
      this.faults.push(warningOfKind('foreign pattern', at, message, `${remedy}.`));
    }
    const misread = misreadSyntax(pattern);
    if (misread) {
      const message = `In the pattern ${pattern}, ${misread} is read as plain text.`;
      this.faults.push(
        warningOfKind('misread pattern', at, message, `${remedy} that is valid with the "u" flag.`),
      );
    }
    if (backtracksExponentially(compilePattern(pattern))) {
      this.faults.push(
        warningOfKind(
          'backtracking',
          at,
          `The pattern ${pattern} can backtrack catastrophically: one short value could stall the server.`,
          'Rewrite it so that a repeated group can match a given text in one way only.',
        ),
      );
    }
    return pattern;
  }

  private at(...keys: string[]): Place {
    return { source: this.place.source, pointer: appendPointer(this.place.pointer, ...keys) };
  }
}
