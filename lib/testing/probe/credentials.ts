import type { Credential, Operation, Parameter } from '../../contract/operation.js';
import { getOwn } from '../../schema/json.js';
import type { ProbeOptions } from './probe.options.js';
import { percentEncode, textOf } from './requests/parameter-text.js';
import type { WireRequest } from './requests/request-input.js';

/** Where a credential travels. */
interface Seat {
  readonly part: string;
  readonly name: string;
}

/** Stands on both sides of the name of a hidden value. No request has this character outside its body. */
export const HIDDEN = '\uffff';

const PUBLIC_HEADERS = /^(accept(-.*)?|user-agent|host|origin)$/;
const SECRET_NAMES = /passw|secret|token|key$/i;
/** A shorter value would be found in text that has nothing to do with it. */
const MIN_SECRET_LENGTH = 6;

/** `undefined` for a scheme that the document does not define, and for one outside HTTP. */
function seatOf({ scheme }: Credential): Seat | undefined {
  const { type, in: place, name } = scheme?.value ?? {};
  if (!scheme || type === 'mutualTLS') return undefined;
  if (type !== 'apiKey' || typeof name !== 'string') return { part: 'headers', name: 'authorization' };
  if (place === 'query') return { part: 'query', name };
  return place === 'cookie' ? { part: 'cookies', name } : { part: 'headers', name: name.toLowerCase() };
}

const seatsOf = ({ security }: Operation): Seat[] => security.flat().flatMap((one) => seatOf(one) ?? []);

/** Whether every way to call an operation needs a credential that a request can leave out. */
export const demandsCredentials = ({ security }: Operation): boolean =>
  security.length > 0 &&
  security.every((all) => all.some(({ scheme }) => scheme?.value.type !== 'mutualTLS'));

/** Adds the caller's headers and keys to requests, leaves them out, and hides them in reports. */
export class Credentials {
  private readonly headers: ReadonlyMap<string, string>;
  private readonly values: Readonly<Record<string, unknown>>;
  private readonly secrets: readonly string[];

  constructor({ headers = {}, values = {} }: ProbeOptions, operations: readonly Operation[]) {
    this.headers = new Map(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]));
    this.values = values;
    const keys = new Set(operations.flatMap(seatsOf).map(({ name }) => name));
    this.secrets = [
      // Also the token after "Bearer", and the value of each cookie.
      ...[...this.headers].flatMap(([name, value]) =>
        PUBLIC_HEADERS.test(name) ? [] : [value, ...value.split(/^\w+ +|(?:^|; *)[^=;]+=(?=[^=])/)],
      ),
      ...Object.entries(values).flatMap(([name, value]) =>
        keys.has(name) || SECRET_NAMES.test(name)
          ? [value].flat().filter((one) => typeof one === 'string')
          : [],
      ),
    ]
      .filter((secret) => secret.length >= MIN_SECRET_LENGTH)
      .flatMap((secret) => [secret, percentEncode(secret), JSON.stringify(secret).slice(1, -1)])
      .sort((a, b) => b.length - a.length);
  }

  /** Whether a name in a part of a request is one of the operation's credentials. */
  isCredential(part: string | undefined, name: string, operation: Operation): boolean {
    const spelt = part === 'headers' ? name.toLowerCase() : name;
    return seatsOf(operation).some((seat) => seat.part === part && seat.name === spelt);
  }

  /** Whether a parameter is the caller's to give, so that no value is made for it. */
  supplies({ part, name }: Parameter, operation: Operation): boolean {
    const cookies = (this.headers.get('cookie') ?? '').split(';').map((pair) => pair.split('=')[0]!.trim());
    return (
      this.isCredential(part, name, operation) ||
      (part === 'headers' && this.headers.has(name.toLowerCase())) ||
      (part === 'cookies' && cookies.includes(name))
    );
  }

  /** The request with the caller's headers. `anonymous` leaves credentials out, and `hidden` marks each by its name. */
  apply(wire: WireRequest, operation: Operation, { anonymous = false, hidden = false } = {}): WireRequest {
    const shown = (name: string, value: string): string =>
      hidden
        ? HIDDEN +
          name
            .toUpperCase()
            .replace(/\W/g, '_')
            .replace(/^(?=\d)/, '_') +
          HIDDEN
        : value;
    const seats = seatsOf(operation);
    const isUndefined = operation.security.flat().some(({ scheme }) => !scheme);
    // A server may take a session or a token that the document does not mention, so those go too.
    const isLeftOut = (name: string): boolean =>
      isUndefined ||
      name === 'authorization' ||
      name === 'cookie' ||
      this.isCredential('headers', name, operation);
    const headers = { ...wire.headers };
    let { query } = wire;
    const addCookie = (text: string): void =>
      void (headers.cookie = headers.cookie ? `${headers.cookie}; ${text}` : text);
    for (const [name, value] of this.headers) {
      if (PUBLIC_HEADERS.test(name)) headers[name] = value;
      else if (/^content-(type|length)$/.test(name) || (anonymous && isLeftOut(name))) continue;
      else if (name === 'cookie') addCookie(shown(name, value));
      else headers[name] = shown(name, value);
    }
    for (const { part, name } of anonymous ? [] : new Map(seats.map((seat) => [seat.name, seat])).values()) {
      const value = getOwn(this.values, name);
      if (value === undefined || part === 'headers') continue;
      const pair = `${percentEncode(name)}=${shown(name, percentEncode(textOf(value)))}`;
      if (part === 'cookies') addCookie(pair);
      else query = query ? `${query}&${pair}` : pair;
    }
    return { ...wire, headers, query };
  }

  /** Text without the secrets that it may echo. */
  conceal(text: string): string {
    return this.secrets.reduce((rest, secret) => rest.replaceAll(secret, '[hidden]'), text);
  }
}
