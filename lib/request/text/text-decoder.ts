import { splitHeaderList } from '../../http/header-values.js';
import { isList, type JsonObject, setOwn } from '../../schema/json.js';
import { exceedsDepth } from '../../validation/depth.js';
import type { Engine } from '../../validation/engine/engine.js';
import { Verdicts } from '../../validation/engine/verdicts.js';
import { toBoolean, toInteger, toNumber } from './scalars.js';
import { asIs, JsonPart, type Sent, type SentMap, type TextLimits, type Unescape } from './sent-text.js';
import type { TextPlan } from './text-plan.js';

const SEPARATORS = { comma: ',', space: ' ', pipe: '|' };

export interface TextSyntax {
  readonly unescape: Unescape;
  /** Headers and route parameters cannot be repeated, so a list with no `$style` has commas. */
  readonly commaLists?: 'trimmed' | 'exact';
  /** Set where a style of OpenAPI has taken the value apart. Each text is then one value, an empty one too. */
  readonly isSplit?: boolean;
  /** Whether an integer beyond 2^53 is rounded, as it would be in JSON, instead of staying text. */
  readonly roundsIntegers?: boolean;
}

/**
 * Turns sent text into the JSON values that its schema asks for. What cannot be read stays text, for
 * validation to report.
 */
export class TextDecoder {
  constructor(
    private readonly syntax: TextSyntax,
    private readonly engine: Engine,
    private readonly limits: TextLimits,
  ) {}

  object(declared: TextPlan, sent: SentMap, depth = 0): JsonObject {
    const plan = declared.narrowedBy(sent, this.syntax.unescape);
    const object: JsonObject = {};
    for (const [name, text] of sent) {
      // An undeclared `__proto__` is left out, since a handler's deep merge could pollute prototypes with it.
      if (name === '__proto__' && !plan.names.has(name)) continue;
      const value = this.value(plan.property(name), text, name, depth + 1);
      if (value !== undefined) setOwn(object, name, value);
    }
    return object;
  }

  /** `undefined` for an empty field where no text is expected. */
  value(plan: TextPlan, sent: Sent, name: string, depth: number): unknown {
    if (typeof sent === 'string') return this.fromText(plan, sent, name, depth);
    if (isList(sent))
      return this.list(
        plan,
        sent,
        plan.types.has('array') && !this.syntax.isSplit ? plan.style : undefined,
        name,
        depth,
      );
    if (sent instanceof Map) {
      const indexed = plan.types.has('array') && [...sent.keys()].every((key) => /^\d{1,9}$/.test(key));
      if (!indexed) return this.object(plan, sent, depth);
      const items = [...sent].sort(([a], [b]) => Number(a) - Number(b));
      return items.map(([, item], i) => this.item(plan.item(i), item, name, depth));
    }
    const value = sent instanceof JsonPart ? sent.value : sent;
    return plan.types.has('array') &&
      !plan.file &&
      !plan.types.has('object') &&
      !isList(value) &&
      value !== null
      ? [value]
      : value;
  }

  private fromText(plan: TextPlan, raw: string, name: string, depth: number): unknown {
    const text = this.unescaped(plan, raw, name);
    const { only, types } = plan;
    if (text === '' && plan.file) return undefined;
    if (only === 'string') return text;
    if (text === '' && !types.has('string') && !types.has('array')) {
      if (!this.syntax.isSplit) return undefined;
      return types.has('null') ? null : '';
    }
    if (only === 'integer') return this.integer(text) ?? text;
    if (only === 'number') return toNumber(text) ?? text;
    if (only === 'boolean') return toBoolean(text) ?? text;

    const candidates = this.readings(plan, text);
    // The depth ends a schema such as "a list of itself", which would wrap one value for ever.
    if (types.has('array') && depth <= this.limits.maxDepth)
      candidates.push(this.listFromText(plan, raw, text, name, depth));
    if (candidates.length <= 1) return candidates.length === 0 ? text : candidates[0];
    const fitting = candidates.findIndex(
      (value) => value !== undefined && this.engine.holdsStatically(plan.node!, value, new Verdicts()),
    );
    return candidates[Math.max(fitting, 0)];
  }

  /** What the text may mean, the likeliest first: `7` is a number before it is a string, but `007` after. */
  private readings({ types }: TextPlan, text: string): unknown[] {
    const number = types.has('number')
      ? toNumber(text)
      : types.has('integer')
        ? this.integer(text)
        : undefined;
    const typed = [number, types.has('boolean') ? toBoolean(text) : undefined].filter(
      (value) => value !== undefined,
    );
    const readings = [
      ...typed.filter((value) => String(value) === text),
      types.has('object') && text.startsWith('{') && !this.syntax.isSplit ? this.json(text) : undefined,
      types.has('string') ? text : undefined,
      ...typed.filter((value) => String(value) !== text),
      types.has('null') && text === 'null' ? null : undefined,
    ];
    return readings.filter((value) => value !== undefined);
  }

  private integer(text: string): number | undefined {
    return (
      toInteger(text) ?? (this.syntax.roundsIntegers && /^-?\d+$/.test(text) ? toNumber(text) : undefined)
    );
  }

  private listFromText(plan: TextPlan, raw: string, text: string, name: string, depth: number): unknown {
    const item = plan.item(0);
    if (this.syntax.isSplit) return [this.item(item, raw, name, depth)];
    const style = plan.style ?? (this.syntax.commaLists && 'comma');
    if (text === '' && style) return [];
    if (text === '' && (item.file ?? !item.types.has('string'))) return undefined;
    const json = text.startsWith('[') && !item.types.has('string') ? this.json(text) : undefined;
    return json ?? this.list(plan, [raw], style, name, depth);
  }

  private list(
    plan: TextPlan,
    sent: Sent[],
    style: TextPlan['style'],
    name: string,
    depth: number,
  ): unknown[] {
    if (!style) return sent.map((item, i) => this.item(plan.item(i), item, name, depth));

    // Strings are split on commas before unescaping, so `%2C` is data. Clients escape every space and pipe, so those are split after.
    const splitsRaw = style === 'comma' && plan.item(0).types.has('string');
    const trims = this.syntax.commaLists === 'trimmed';
    const split = (text: string): string[] =>
      trims && style === 'comma' ? splitHeaderList(text) : text.split(SEPARATORS[style]);
    const pieces = sent.flatMap((entry): Sent[] =>
      typeof entry === 'string' ? split(splitsRaw ? entry : this.unescaped(plan, entry, name)) : [entry],
    );
    const inner = new TextDecoder(
      { unescape: splitsRaw ? this.syntax.unescape : asIs },
      this.engine,
      this.limits,
    );
    return pieces.map((piece, i) =>
      typeof piece === 'string'
        ? inner.item(plan.item(i), trims ? piece.trim() : piece, name, depth)
        : this.item(plan.item(i), piece, name, depth),
    );
  }

  /** A list has no gaps, so an empty item stays as it was sent. */
  private item(plan: TextPlan, sent: Sent, name: string, depth: number): unknown {
    const value = this.value(plan, sent, name, depth + 1);
    return value === undefined ? '' : value;
  }

  private unescaped(plan: TextPlan, raw: string, name: string): string {
    const text = this.syntax.unescape(raw);
    if (text === undefined && plan.node) throw this.limits.malformed(name);
    return text ?? raw;
  }

  private json(text: string): unknown {
    let value: unknown;
    try {
      value = JSON.parse(text);
    } catch {
      return undefined;
    }
    if (exceedsDepth(value, this.limits.maxDepth)) throw this.limits.tooDeep('A JSON value');
    return value;
  }
}
