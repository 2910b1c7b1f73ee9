const NUMBER = /^[+-]?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?$/;

const BOOLEANS = new Map([
  ...['true', '1', 'on', 'yes'].map((word) => [word, true] as const),
  ...['false', '0', 'off', 'no'].map((word) => [word, false] as const),
]);

/** A decimal number that a double can hold. `Number` alone would take `0x10`, `Infinity` and blanks. */
export function toNumber(text: string): number | undefined {
  const value = NUMBER.test(text) ? Number(text) : NaN;
  return Number.isFinite(value) ? value : undefined;
}

/** The value of up to nine digits, which is nearly every integer that is sent. */
function shortDigits(text: string): number | undefined {
  if (text.length === 0 || text.length > 9) return undefined;
  let value = 0;
  for (let i = 0; i < text.length; i++) {
    const digit = text.charCodeAt(i) - 48;
    if (digit < 0 || digit > 9) return undefined;
    value = value * 10 + digit;
  }
  return value;
}

/** As `toNumber`, but nothing that only rounding makes whole, such as 9007199254740993. */
export function toInteger(text: string): number | undefined {
  const plain = shortDigits(text);
  if (plain !== undefined) return plain;
  const value = toNumber(text);
  if (!Number.isSafeInteger(value)) return undefined;
  if (text.length <= 15 && value !== 0) return value;
  const digits = (number: string): string => number.replace(/[eE].*|\D/g, '').replace(/^0+/, '');
  const exact = digits(String(value));
  const sent = digits(text);
  const same =
    sent.length <= exact.length
      ? exact.startsWith(sent) && (sent !== '' || value === 0)
      : sent.startsWith(exact) && !/[1-9]/.test(sent.slice(exact.length));
  // Adding zero turns -0 into 0.
  return same ? value! + 0 : undefined;
}

export function toBoolean(text: string): boolean | undefined {
  return BOOLEANS.get(text) ?? BOOLEANS.get(text.toLowerCase());
}
