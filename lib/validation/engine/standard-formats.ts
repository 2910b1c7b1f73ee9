// scripts/build.mjs bundles this file with what it imports, so it imports nothing of the kit.
import {
  IsDate,
  IsDateTime,
  IsDuration,
  IsEmail,
  IsHostname,
  IsIdnEmail,
  IsIdnHostname,
  IsIPv4,
  IsIPv6,
  IsIri,
  IsIriReference,
  IsJsonPointer,
  IsRegex,
  IsRelativeJsonPointer,
  IsTime,
  IsUri,
  IsUriReference,
  IsUriTemplate,
  IsUrl,
  IsUuid,
} from 'typebox/format';

type Check = (text: string) => boolean;

/** Refuses long text before a regular expression can spend time or stack on it. */
const upTo =
  (length: number, check: Check): Check =>
  (text) =>
    text.length <= length && check(text);

/** typebox leaves an IRI's host to `URL`, which does not know RFC 3986's future IP versions. */
const withPresentHost = (text: string): string =>
  text.replace(/^([^/]*\/\/)\[v[\da-f]+\.[-\w.~!$&'()*+,;=:]+\]/i, '$1[::1]');

/** The longest text for formats with no limit of their own. It leaves room for a `data:` URI. */
const MAX_URI_LENGTH = 2 ** 21;

/** The string formats of JSON Schema, and `url`. */
export const STANDARD_FORMATS: Readonly<Record<string, Check>> = {
  date: upTo(10, IsDate),
  time: upTo(128, IsTime),
  // typebox also takes RFC 9557's "[Europe/Paris]", which is not RFC 3339 and which `new Date` cannot read.
  'date-time': upTo(128, (text) => !text.includes('[') && IsDateTime(text)),
  duration: upTo(256, IsDuration),
  email: upTo(254, IsEmail),
  'idn-email': upTo(254, IsIdnEmail),
  hostname: upTo(254, IsHostname),
  'idn-hostname': upTo(254, IsIdnHostname),
  ipv4: upTo(15, IsIPv4),
  ipv6: upTo(45, IsIPv6),
  uuid: upTo(36, IsUuid),
  uri: upTo(MAX_URI_LENGTH, IsUri),
  'uri-reference': upTo(MAX_URI_LENGTH, IsUriReference),
  'uri-template': upTo(MAX_URI_LENGTH, IsUriTemplate),
  iri: upTo(MAX_URI_LENGTH, (text) => IsIri(withPresentHost(text))),
  'iri-reference': upTo(MAX_URI_LENGTH, (text) => IsIriReference(withPresentHost(text))),
  url: upTo(MAX_URI_LENGTH, IsUrl),
  'json-pointer': upTo(MAX_URI_LENGTH, IsJsonPointer),
  'relative-json-pointer': upTo(MAX_URI_LENGTH, IsRelativeJsonPointer),
  regex: upTo(4096, IsRegex),
};
