import type { Random } from '../random.js';

/** How the text of one format is made. Every host name is one that is reserved for examples. */
interface FormatText {
  /** Ordinary text, with `word` as the part whose length is free. */
  readonly write: (random: Random, word: string) => string;
  /** Valid text that programs tend to forget. */
  readonly edges: readonly string[];
  /** Text that looks right and is not. */
  readonly nearMisses: readonly string[];
}

const hex = (random: Random, length: number): string => random.text(length, '0123456789abcdef');
const instant = (random: Random): string =>
  new Date(random.integer(946_684_800, 1_893_456_000) * 1000).toISOString().replace('.000', '');

const EMAIL: FormatText = {
  write: (_, word) => `${word}@example.com`,
  edges: ["o'neil+tag@mail.example.com", 'UPPER@EXAMPLE.COM'],
  nearMisses: ['name@', 'example.com'],
};
const HOSTNAME: FormatText = {
  write: (_, word) => `${word}.example`,
  edges: ['a-1.b.example'],
  nearMisses: ['-a.example'],
};
const URI: FormatText = {
  write: (_, word) => `https://example.com/${word}`,
  edges: ['https://example.com:8443/a%20b?c=d&e=%C3%A9#f'],
  nearMisses: ['http://exa mple.com/\\'],
};
const DIGITS: FormatText = {
  write: (random) => String(random.integer(1, 9999)),
  edges: ['0', '-1', '2147483647', '9223372036854775807'],
  nearMisses: ['9223372036854775808'],
};

/** The string formats that the kit checks, and the encodings of `contentEncoding`. */
export const FORMAT_TEXTS: ReadonlyMap<string, FormatText> = new Map(
  Object.entries<FormatText>({
    date: {
      write: (random) => instant(random).slice(0, 10),
      edges: ['2024-02-29', '1969-12-31', '0001-01-01', '9999-12-31'],
      nearMisses: ['2023-02-30'],
    },
    time: {
      write: (random) => instant(random).slice(11),
      edges: ['00:00:00Z', '23:59:59.999+14:00'],
      nearMisses: ['25:00:00Z'],
    },
    'date-time': {
      write: instant,
      edges: ['2024-02-29T23:59:59.999999+14:00', '0001-01-01T00:00:00Z', '9999-12-31T23:59:59Z'],
      nearMisses: ['2023-02-30T25:00:00Z'],
    },
    duration: {
      write: (random) => `P${random.integer(1, 99)}D`,
      edges: ['PT0S', 'P1Y2M3DT4H5M6S', 'P2W'],
      nearMisses: ['P'],
    },
    email: EMAIL,
    'idn-email': { ...EMAIL, edges: ['zoë@example.com'] },
    hostname: HOSTNAME,
    'idn-hostname': { ...HOSTNAME, edges: ['bücher.example'] },
    ipv4: { write: (random) => `192.0.2.${random.integer(1, 254)}`, edges: [], nearMisses: ['192.0.2.256'] },
    ipv6: {
      write: (random) => `2001:db8::${hex(random, 4)}`,
      edges: ['2001:0DB8:0000:0000:0000:0000:0000:0001'],
      nearMisses: ['2001:db8:::1'],
    },
    uuid: {
      write: (random) =>
        `${hex(random, 8)}-${hex(random, 4)}-4${hex(random, 3)}-a${hex(random, 3)}-${hex(random, 12)}`,
      edges: ['00000000-0000-0000-0000-000000000000', 'ABCDEF01-2345-4678-9ABC-DEF012345678'],
      nearMisses: ['00000000-0000-4000-a000-00000000000g'],
    },
    uri: URI,
    url: URI,
    iri: { ...URI, edges: ['https://example.com/bücher'] },
    'uri-reference': { ...URI, edges: ['../a?b#c'] },
    'iri-reference': { ...URI, edges: ['../bücher'] },
    'uri-template': { ...URI, edges: ['https://example.com/{id}{?page}'], nearMisses: ['/{id'] },
    'json-pointer': { write: (_, word) => `/${word}`, edges: ['/a~1b/0'], nearMisses: ['/~'] },
    'relative-json-pointer': { write: (_, word) => `0/${word}`, edges: ['1#'], nearMisses: ['/a'] },
    regex: { write: (_, word) => word, edges: ['^[a-z]+$'], nearMisses: ['('] },
    int32: DIGITS,
    int64: DIGITS,
    byte: { write: (_, word) => Buffer.from(word).toString('base64'), edges: ['+/8A'], nearMisses: ['a*='] },
  }),
);
