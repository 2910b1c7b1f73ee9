import type { AST } from '@eslint-community/regexpp';
import { loadRegexpp } from '../lazy/packages.cjs';

/** One character of the pattern. `next` holds a state twice where two paths lead to it. */
interface State {
  readonly id: number;
  readonly accepts: bigint;
  readonly next: State[];
}

interface Fragment {
  readonly first: State[];
  readonly last: State[];
  readonly optional: boolean;
}

const EMPTY: Fragment = { first: [], last: [], optional: true };
const MAX_STATES = 400;
/** A fixed count from which a repeated group of varying length is as bad as an open one. */
const MANY_REPEATS = 10;
/** The most ways that a bounded repeat may have to match. An engine tries so many in a fraction of a second. */
const FEW_WAYS = 2 ** 24;
/** What an open repeat counts as inside a bounded one: `MANY_REPEATS` of them are just over `FEW_WAYS`. */
const WAYS_OF_OPEN_REPEAT = 6;

/** An upper bound for the number of ways in which an element matches from one position. */
function waysOf(element: AST.Element): number {
  if (element.type === 'Group' || element.type === 'CapturingGroup') {
    const each = element.alternatives.map(({ elements }) =>
      elements.reduce((all, inner) => all * waysOf(inner), 1),
    );
    return each.reduce((sum, ways) => sum + ways);
  }
  if (element.type !== 'Quantifier') return 1;
  const { min, max } = element;
  const ways = waysOf(element.element);
  if (max === Infinity) return ways * WAYS_OF_OPEN_REPEAT;
  return ways === 1 ? max - min + 1 : (ways ** (max + 1) - ways ** min) / (ways - 1) || Infinity;
}

function chain(a: Fragment, b: Fragment): Fragment {
  for (const state of a.last) state.next.push(...b.first);
  return {
    first: a.optional ? [...a.first, ...b.first] : a.first,
    last: b.optional ? [...a.last, ...b.last] : b.last,
    optional: a.optional && b.optional,
  };
}

/** The position automaton of a pattern. Character classes are compared on a sample of characters. */
function automaton(regex: RegExp): State[] {
  const named = [...regex.source.matchAll(/\\u([\da-f]{4})/gi)].map((match) => parseInt(match[1]!, 16));
  const codes = [...Array(128).keys(), ...named].map((code) => String.fromCharCode(code));
  const sample = [...new Set([...codes, ...regex.source, ...'éÉж中٣\u00a0😀'])];
  const states: State[] = [];

  const either = (alternatives: AST.Alternative[]): Fragment => {
    const parts = alternatives.map(({ elements }) => elements.map(build).reduce(chain, EMPTY));
    return {
      first: parts.flatMap((part) => part.first),
      last: parts.flatMap((part) => part.last),
      optional: parts.some((part) => part.optional),
    };
  };

  const repeat = (quantifier: AST.Quantifier): Fragment => {
    const { min, max, element } = quantifier;
    if (max - min > 1 && max !== Infinity && waysOf(element) > 1 && waysOf(quantifier) <= FEW_WAYS) {
      // Written out as x(x(x)?)?, so that the count alone opens no second path.
      let rest = EMPTY;
      for (let i = max; i > 0 && (i === max || states.length < MAX_STATES); i--) {
        rest = chain(build(element), rest);
        if (i > min) rest = { ...rest, optional: true };
      }
      return rest;
    }
    const loops = max - min > 1 || (max >= MANY_REPEATS && /[^\\][*+]/.test(element.raw));
    let whole = EMPTY;
    const copies = loops ? Math.max(min, 1) : max;
    for (let i = 0; i < copies && (i === 0 || states.length < MAX_STATES); i++) {
      const copy = build(element);
      if (loops && i === copies - 1) chain(copy, copy);
      whole = chain(whole, i < min ? copy : { ...copy, optional: true });
    }
    return whole;
  };

  function build(element: AST.Element): Fragment {
    if (element.type === 'Quantifier') return repeat(element);
    if (element.type === 'Group' || element.type === 'CapturingGroup') return either(element.alternatives);
    if (element.type === 'Backreference') return EMPTY;
    if (element.type === 'Assertion') {
      if ('alternatives' in element) either(element.alternatives);
      return EMPTY;
    }
    const single = new RegExp(`^(?:${element.raw})$`, regex.flags);
    const accepts = sample.reduce((bits, character) => (bits << 1n) | (single.test(character) ? 1n : 0n), 0n);
    const state = { id: states.length, accepts, next: [] };
    states.push(state);
    return { first: [state], last: [state], optional: false };
  }

  either(loadRegexpp().parseRegExpLiteral(regex).pattern.alternatives);
  return states;
}

/** Whether two different paths lead from a state back to it over the same text. */
function hasAmbiguousLoop(start: State): boolean {
  const seen = new Set<string>();
  const pending: [State, State, boolean][] = [[start, start, false]];
  for (const [left, right, parted] of pending) {
    for (const [i, a] of left.next.entries()) {
      for (const [j, b] of right.next.entries()) {
        if ((a.accepts & b.accepts) === 0n) continue;
        const differs = parted || i !== j;
        if (differs && a === start && b === start) return true;
        const key = `${a.id},${b.id},${differs}`;
        if (!seen.has(key)) pending.push([a, b, differs]);
        seen.add(key);
      }
    }
  }
  return false;
}

/** Whether some text takes this expression exponential time to refuse, as `(a+)+$` or `(a|a)*$` do. */
export function backtracksExponentially(regex: RegExp): boolean {
  return /\)[*+{]/.test(regex.source) && automaton(regex).some(hasAmbiguousLoop);
}
