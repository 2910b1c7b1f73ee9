import { isObject } from '../json.js';

/** `openapi-3.0` is draft-07 with boolean exclusive limits. Only contract tests read it. */
export type Draft = '2020-12' | '2019-09' | '07' | 'openapi-3.0';

export interface Dialect {
  readonly draft: Draft;
  /** A custom meta-schema may leave the validation vocabulary out. */
  readonly validates: boolean;
}

/** Whether a `$ref` hides the keywords beside it. */
export function isLegacy(draft: Draft): boolean {
  return draft === '07' || draft === 'openapi-3.0';
}

/** The draft that a `$schema` names, however its scheme and trailing `#` are spelt. */
export function knownDraft(uri: string): Draft | undefined {
  if (/json-schema\.org\/draft[-/]0[67]\/schema#?$/.test(uri)) return '07';
  if (/json-schema\.org\/draft\/2019-09\/schema#?$/.test(uri)) return '2019-09';
  const current = [
    /json-schema\.org\/(draft\/2020-12\/)?schema#?$/,
    /spec\.openapis\.org\/oas\/3\.[12]\/dialect/,
    /(^|\/)meta\/(request|schema)\.json#?$/,
  ];
  return current.some((pattern) => pattern.test(uri)) ? '2020-12' : undefined;
}

export function dialectOfMetaSchema(meta: unknown): Dialect | undefined {
  if (!isObject(meta) || typeof meta.$schema !== 'string') return undefined;
  const draft = knownDraft(meta.$schema);
  const vocabularies = isObject(meta.$vocabulary) ? Object.keys(meta.$vocabulary) : ['/validation'];
  return draft && { draft, validates: vocabularies.some((uri) => uri.endsWith('/validation')) };
}
