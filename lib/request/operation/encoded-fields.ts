import type { Encoding } from '../../contract/operation.js';
import { type JsonObject, setOwn } from '../../schema/json.js';
import { shorten } from '../../validation/messages/echo.js';
import type { SchemaCompiler } from '../../validation/schema-compiler.js';
import { validationFailure } from '../payload-check.js';
import { textLimits } from '../refusals.js';
import {
  formFieldOf,
  isSentAsJson,
  Miswritten,
  ParameterDecoder,
  type ParameterField,
} from '../text/parameter-decoder.js';
import { ABSENT, claims } from '../text/parameter-styles.js';
import { JsonPart } from '../text/sent-text.js';
import type { TextPlan } from '../text/text-plan.js';
import { parseJson } from '../body/body-text.js';

/** The fields of one form that an OpenAPI `encoding` gives a style, or says are JSON. */
export class EncodedFields {
  private readonly styled: ParameterField[];
  private readonly pairs: [string, string][] = [];

  constructor(
    plan: TextPlan,
    private readonly encoding: ReadonlyMap<string, Encoding>,
    private readonly compiler: SchemaCompiler,
  ) {
    this.styled = [...encoding]
      .filter(([, { serialization }]) => serialization)
      .map(([name, own]) => formFieldOf(name, plan, own))
      .filter((field) => !(field.plan.file ?? field.plan.item(0).file));
  }

  /**
   * Gives the value for the form's other fields, or `undefined` where a style applies and the text is kept here.
   *
   * @param escaped The text as it was sent, where that is known.
   */
  take(
    name: string,
    text: string,
    escaped = text.replace(/[%+]/g, encodeURIComponent),
  ): string | JsonPart | undefined {
    // A parser's list comes back with these brackets.
    const plain = name.replace(/\[\]$/, '');
    const key = [name, plain].find((candidate) => this.styled.some((field) => claims(field, candidate)));
    if (key !== undefined) return void this.pairs.push([key, escaped]);
    const isJson = text !== '' && isSentAsJson(this.encoding.get(plain));
    return isJson ? new JsonPart(parseJson(text, `The field "${shorten(plain)}"`)) : text;
  }

  /** Adds the styled fields to the decoded form. Throws where one is not written in its style. */
  addTo(form: JsonObject): JsonObject {
    const { engine, settings } = this.compiler;
    const decoder = new ParameterDecoder(engine, textLimits(settings.maxDepth));
    const values = this.styled.map((field) => [field.name, decoder.read(field, this.pairs)] as const);
    const violations = values.flatMap(([name, value]) =>
      value instanceof Miswritten ? value.at('body', name) : [],
    );
    if (violations.length > 0)
      throw validationFailure({ violations, truncated: false, headers: {} }, settings.status);
    for (const [name, value] of values) if (value !== ABSENT) setOwn(form, name, value);
    return form;
  }
}
