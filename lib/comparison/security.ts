import type { Credential, Operation } from '../contract/operation.js';
import { valueAt } from '../schema/json-pointer.js';
import { isObject } from '../schema/json.js';
import type { Severity, Sighting } from './change.js';

type Requirement = readonly Credential[];

/** What a client sends for a scheme. The scheme's name is no part of that, unless the document does not define it. */
function kindOf({ name, scheme }: Credential): string {
  if (!scheme) return `"${name}"`;
  const { type, in: part, name: key, scheme: method } = scheme.value;
  if (type === 'http') return `HTTP ${String(method).toLowerCase()}`;
  if (type !== 'apiKey') return String(type);
  return `${String(part)} ${part === 'header' ? String(key).toLowerCase() : String(key)}`;
}

function flowsOf({ scheme }: Credential): string[] {
  const flows = scheme?.value.flows;
  return Object.keys(isObject(flows) ? flows : {}).filter((name) => !name.startsWith('x-'));
}

function hasSameIssuer(held: Credential, asked: Credential): boolean {
  const paths = flowsOf(held).flatMap((flow) =>
    ['authorizationUrl', 'tokenUrl'].map((url) => ['flows', flow, url]),
  );
  return [['openIdConnectUrl'], ...paths].every(
    (path) => valueAt(held.scheme?.value, path) === valueAt(asked.scheme?.value, path),
  );
}

/** Whether a client that holds the credentials of one requirement meets any of some others. */
function meetsAny(held: Requirement, requirements: readonly Requirement[], byIssuer: boolean): boolean {
  const serves = (own: Credential, asked: Credential): boolean =>
    kindOf(own) === kindOf(asked) &&
    asked.scopes.every((scope) => own.scopes.includes(scope)) &&
    flowsOf(own).every((flow) => flowsOf(asked).includes(flow)) &&
    (!byIssuer || hasSameIssuer(own, asked));
  return requirements.some((all) => all.every((asked) => held.some((own) => serves(own, asked))));
}

function described(requirements: readonly Requirement[]): string {
  const one = (credential: Credential): string => {
    const { name, scopes } = credential;
    const kind = [kindOf(credential), ...flowsOf(credential)].join(' ');
    return `${name} (${kind}${scopes.length > 0 ? `: ${scopes.join(', ')}` : ''})`;
  };
  return requirements.map((all) => all.map(one).join(' and ') || 'none').join(' or ');
}

/** Whether each way in which a client could authenticate still works. */
export function securityChanges(before: Operation, after: Operation): Sighting[] {
  const [old, now] = [before, after].map(({ security }) => (security.length > 0 ? security : [[]])) as [
    Requirement[],
    Requirement[],
  ];
  const told = (severity: Severity, message: string): Sighting[] => [{ severity, message, key: message }];
  const went = `security: the credentials went from ${described(old)} to ${described(now)}`;
  if (!old.every((held) => meetsAny(held, now, false))) return told('breaking', went);
  if (!old.every((held) => meetsAny(held, now, true)))
    return told('possible', `security: the tokens for ${described(now)} come from another URL`);
  return now.every((held) => meetsAny(held, old, false)) ? [] : told('safe', went);
}
