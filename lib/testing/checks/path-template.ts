import { decodeLeniently } from '../../schema/sources/schema-sources.js';

const VARIABLE = /\{([^}]*)\}/;

export interface PathMatch {
  /** The values of the variables, still percent-encoded. */
  readonly params: ReadonlyMap<string, string>;
  /** For each segment, the number of its literal characters; `Infinity` for a segment with no variable. */
  readonly ranks: readonly number[];
}

/** Splits a path at its slashes. A trailing slash makes no segment. */
export function segmentsOf(path: string): string[] {
  const inner = path.replace(/^\/|\/$/g, '');
  return inner === '' ? [] : inner.split('/');
}

/** A path whose segments may be or hold `{variables}`. */
export class PathTemplate {
  private readonly segments: { text: string; names: string[]; pattern: RegExp; rank: number }[];

  constructor(segments: readonly string[]) {
    this.segments = segments.map((text) => {
      const pieces = text.split(VARIABLE);
      const literals = pieces.filter((_, i) => i % 2 === 0).map(decodeLeniently);
      const escaped = literals.map((literal) => literal.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
      return {
        text,
        names: pieces.filter((_, i) => i % 2 === 1),
        pattern: new RegExp(`^${escaped.join('(.+)')}$`, 's'),
        rank: pieces.length === 1 ? Infinity : literals.join('').length,
      };
    });
  }

  match(sent: readonly string[]): PathMatch | undefined {
    if (sent.length !== this.segments.length) return undefined;
    const params = new Map<string, string>();
    for (const [i, { names, pattern }] of this.segments.entries()) {
      const values =
        pattern.exec(sent[i]!)?.slice(1) ??
        pattern
          .exec(decodeLeniently(sent[i]!))
          ?.slice(1)
          .map((value) => value.replaceAll('%', '%25'));
      if (!values) return undefined;
      names.forEach((name, n) => params.set(name, values[n]!));
    }
    return { params, ranks: this.segments.map(({ rank }) => rank) };
  }

  /** The template with what was sent in place of its variables, so that only the literals differ. */
  filledFrom(sent: readonly string[]): string {
    return this.segments.map(({ text, rank }, i) => (rank === 0 ? (sent[i] ?? '*') : text)).join('/');
  }
}
