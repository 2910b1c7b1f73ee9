import { instanceToPlain } from 'class-transformer';
import type { Meta } from './respond.js';

/** No serializer sees `meta`, so the instances in it lose their `@Exclude`d fields here. */
function withoutExcluded(value: unknown): unknown {
  if (typeof value !== 'object' || value === null || 'toJSON' in value) return value;
  if (Array.isArray(value)) return value.map(withoutExcluded);
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype !== null && prototype !== Object.prototype) return instanceToPlain(value);
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, withoutExcluded(inner)]));
}

let lastSecond = { start: NaN, prefix: '' };

/** The present time as `toISOString` writes it, which is slow enough to be done once a second. */
function timestamp(): string {
  const now = Date.now();
  const milliseconds = now % 1000;
  if (now - milliseconds !== lastSecond.start)
    lastSecond = { start: now - milliseconds, prefix: new Date(now).toISOString().slice(0, -'000Z'.length) };
  return `${lastSecond.prefix}${String(milliseconds).padStart(3, '0')}Z`;
}

export function envelopeOf(data: unknown, given: Meta | undefined, hasTimestamp: boolean): object {
  let meta = withoutExcluded(given) as object | undefined;
  if (hasTimestamp) meta = meta ? { timestamp: timestamp(), ...meta } : { timestamp: timestamp() };
  return { success: true, data: data ?? null, meta };
}
