import { METHODS } from './operation-sites.js';

type ObjectKind =
  | 'document'
  | 'Components'
  | 'Path Item'
  | 'Operation'
  | 'Parameter'
  | 'Request Body'
  | 'Response'
  | 'Header'
  | 'Media Type'
  | 'Encoding'
  | 'Example'
  | 'Link'
  | 'Security Scheme'
  | 'Schema';

/** What stands at a place of an OpenAPI document: an object as the specification calls it, or a map or list of such. */
export type Kind = ObjectKind | { readonly of: Kind };

const content = { of: 'Media Type' } as const;
const examples = { of: 'Example' } as const;
const headers = { of: 'Header' } as const;
const parameters = { of: 'Parameter' } as const;
const pathItems = { of: 'Path Item' } as const;
const responses = { of: 'Response' } as const;
const links = { of: 'Link' } as const;
const callbacks = { of: pathItems } as const;
const encoding = { of: 'Encoding' } as const;

const FIELDS: Partial<Record<ObjectKind, Record<string, Kind>>> = {
  document: { paths: pathItems, webhooks: pathItems, components: 'Components' },
  Components: {
    schemas: { of: 'Schema' },
    requestBodies: { of: 'Request Body' },
    securitySchemes: { of: 'Security Scheme' },
    mediaTypes: content,
    ...{ responses, parameters, examples, headers, links, callbacks, pathItems },
  },
  'Path Item': {
    ...Object.fromEntries(METHODS.map((method) => [method, 'Operation' as const])),
    additionalOperations: { of: 'Operation' },
    parameters,
  },
  Operation: { requestBody: 'Request Body', parameters, responses, callbacks },
  Parameter: { schema: 'Schema', content, examples },
  Header: { schema: 'Schema', content, examples },
  'Request Body': { content },
  Response: { content, headers, links },
  'Media Type': { schema: 'Schema', itemSchema: 'Schema', examples, encoding },
  Encoding: { headers, encoding },
};

/** The kind of a member; `undefined` for plain data, an extension, or anything inside a schema. */
export function kindBelow(kind: Kind | undefined, key: string): Kind | undefined {
  if (typeof kind === 'object') return key.startsWith('x-') && kind === pathItems ? undefined : kind.of;
  const fields = kind && FIELDS[kind];
  return fields && Object.hasOwn(fields, key) ? fields[key] : undefined;
}

/** The kind of what these keys lead to from the top of a document. */
export const kindAt = (keys: readonly string[]): Kind | undefined =>
  keys.reduce<Kind | undefined>(kindBelow, 'document');

/** Such as "a Response object". */
export function describeKind(kind: Kind): string {
  if (kind === 'document') return 'a whole OpenAPI document';
  if (typeof kind === 'object') return 'a section of an OpenAPI document';
  return `${/^[EO]/.test(kind) ? 'an' : 'a'} ${kind} object`;
}
