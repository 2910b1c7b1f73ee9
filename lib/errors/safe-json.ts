/** `JSON.stringify` that survives what `details` may hold: a BigInt becomes text, a cycle "[Circular]". */
export function safeJson(value: unknown, indent?: number): string {
  try {
    return JSON.stringify(value, undefined, indent) ?? 'null';
  } catch {
    const ancestors: unknown[] = [];
    return JSON.stringify(
      value,
      function (this: unknown, _key, inner: unknown) {
        if (typeof inner === 'bigint') return String(inner);
        if (typeof inner !== 'object' || inner === null) return inner;
        // `this` holds `inner`, so whatever follows `this` in the list belongs to a finished branch.
        ancestors.length = ancestors.lastIndexOf(this) + 1;
        if (ancestors.includes(inner)) return '[Circular]';
        ancestors.push(inner);
        return inner;
      },
      indent,
    );
  }
}
