import { RequestFile } from './request-file.js';

/** Whether objects and lists nest more than `limit` levels. It stops at the limit, so a cycle ends it too. */
export function exceedsDepth(value: unknown, limit: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (limit === 0) return true;
  if (Array.isArray(value)) {
    for (let i = 0; i < value.length; i++) {
      const item: unknown = value[i];
      if (typeof item === 'object' && exceedsDepth(item, limit - 1)) return true;
    }
    return false;
  }
  if (value instanceof RequestFile || ArrayBuffer.isView(value)) return false;
  for (const key in value) {
    const inner = (value as Record<string, unknown>)[key];
    if (typeof inner === 'object' && exceedsDepth(inner, limit - 1)) return true;
  }
  return false;
}
