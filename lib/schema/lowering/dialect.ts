import { isObject } from '../json.js';

/** `openapi-3.0` is draft-07 with boolean exclusive limits. */
export type Draft = '2020-12' | '2019-09' | '07' | '04' | 'openapi-3.0';

export interface Dialect {
  readonly draft: Draft;
  /** A custom meta-schema may leave the validation vocabulary out. */
  readonly validates: boolean;
  /**
   * The draft of the surroundings, such as `defaultDraft` for an OpenAPI file. What that draft would apply still
   * applies, so that a constraint which its author wrote down is not lost.
   */
  readonly also?: Draft;
}

/** Whether a `$ref` hides the keywords beside it. */
export function isLegacy(draft: Draft): boolean {
  return draft === '07' || draft === '04' || draft === 'openapi-3.0';
}

/** The draft that a `$schema` names, however its scheme and trailing `#` are spelt. */
export function knownDraft(uri: string): Draft | undefined {
  if (/json-schema\.org\/draft[-/]0[45]\/(hyper-)?schema#?$/.test(uri)) return '04';
  if (/json-schema\.org\/draft[-/]0[67]\/schema#?$/.test(uri)) return '07';
  if (/json-schema\.org\/draft\/2019-09\/schema#?$/.test(uri)) return '2019-09';
  const current = [
    /json-schema\.org\/(draft\/2020-12\/)?schema#?$/,
    /spec\.openapis\.org\/oas\/3\.[12]\/dialect/,
    /(^|\/)meta\/(request|schema)\.json#?$/,
  ];
  return current.some((pattern) => pattern.test(uri)) ? '2020-12' : undefined;
}

/** The draft of the schemas in an OpenAPI 3 document, or `undefined` for any other value. */
export function draftOfOpenApi(document: unknown): Draft | undefined {
  if (!isObject(document)) return undefined;
  const { openapi, jsonSchemaDialect } = document;
  // YAML reads an unquoted 3.0 as the number 3.
  const version = typeof openapi === 'number' ? openapi.toFixed(1) : openapi;
  if (typeof version !== 'string' || !/^3\.\d/.test(version)) return undefined;
  if (/^3\.0(\D|$)/.test(version)) return 'openapi-3.0';
  return (typeof jsonSchemaDialect === 'string' ? knownDraft(jsonSchemaDialect) : undefined) ?? '2020-12';
}

export function dialectOfMetaSchema(meta: unknown): Dialect | undefined {
  if (!isObject(meta) || typeof meta.$schema !== 'string') return undefined;
  const draft = knownDraft(meta.$schema);
  const vocabularies = isObject(meta.$vocabulary) ? Object.keys(meta.$vocabulary) : ['/validation'];
  return draft && { draft, validates: vocabularies.some((uri) => uri.endsWith('/validation')) };
}
