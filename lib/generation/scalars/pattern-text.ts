import type { AST } from '@eslint-community/regexpp';
import { loadRegexpp } from '../../lazy/packages.cjs';
import { compilePattern } from '../../schema/pattern.js';
import type { Random } from '../random.js';

type Piece = AST.Pattern | AST.Alternative | AST.Element;
type CharacterChoice = AST.CharacterClass | AST.CharacterSet | AST.ExpressionCharacterClass;
type Range = readonly [min: number, max: number];

const span = (from: number, to: number): string[] =>
  Array.from({ length: to - from + 1 }, (_, i) => String.fromCodePoint(from + i));

const COMMON_CHARACTERS = [...span(0x20, 0x7e), ...'éßЖжΩאع中あ한😀\t\n'];
const sum = (numbers: readonly number[]): number => numbers.reduce((a, b) => a + b, 0);
const clamp = (value: number, [min, max]: Range): number => Math.max(min, Math.min(max, value));

/** The lengths of the shortest and the longest text that a piece matches. */
function lengthOf(piece: Piece): Range {
  switch (piece.type) {
    case 'Pattern':
    case 'Group':
    case 'CapturingGroup': {
      const ranges = piece.alternatives.map(lengthOf);
      return [Math.min(...ranges.map(([min]) => min)), Math.max(...ranges.map(([, max]) => max))];
    }
    case 'Alternative': {
      const ranges = piece.elements.map(lengthOf);
      return [sum(ranges.map(([min]) => min)), sum(ranges.map(([, max]) => max))];
    }
    case 'Quantifier': {
      const [min, max] = lengthOf(piece.element);
      return [min * piece.min, max && piece.max && max * piece.max];
    }
    case 'Assertion':
    case 'Backreference':
      return [0, 0];
    default:
      return [1, 1];
  }
}

/** Writes text for a regular expression. Look-arounds are not followed, so the caller tests the result. */
export class PatternText {
  /** The lengths of the shortest and the longest match. */
  readonly length: Range;
  private readonly compiled: RegExp;
  private readonly tree: AST.Pattern;
  private readonly members = new Map<CharacterChoice, { all: string[]; plain: string[] }>();

  constructor(pattern: string) {
    const { source, unicode } = (this.compiled = compilePattern(pattern));
    this.tree = new (loadRegexpp().RegExpParser)().parsePattern(source, 0, source.length, { unicode });
    this.length = lengthOf(this.tree);
  }

  /** Text that is as near to `length` as the pattern allows. `plain` prefers letters and digits. */
  write(random: Random, length: number, plain: boolean): string {
    const captured = new Map<unknown, string>();
    const write = (piece: Piece, wanted: number): string => {
      switch (piece.type) {
        case 'Pattern':
        case 'Group':
        case 'CapturingGroup': {
          const fitting = piece.alternatives.filter((one) => clamp(wanted, lengthOf(one)) === wanted);
          const text = write(random.pick(fitting.length > 0 ? fitting : piece.alternatives), wanted);
          captured.set(piece, text);
          return text;
        }
        case 'Alternative':
          return writeAll(piece.elements, wanted);
        case 'Quantifier': {
          const [min, max] = lengthOf(piece.element);
          const allowed: Range = [piece.min, piece.max];
          const fewest = clamp(wanted > 0 && max > 0 ? Math.max(1, Math.ceil(wanted / max)) : 0, allowed);
          const most = clamp(Math.floor(wanted / Math.max(1, min)), allowed);
          const count = random.integer(Math.min(fewest, most), most);
          return writeAll(new Array<Piece>(count).fill(piece.element), wanted);
        }
        case 'Assertion':
          return '';
        case 'Backreference':
          return captured.get(piece.resolved) ?? '';
        case 'Character':
          return String.fromCodePoint(piece.value);
        default: {
          const members = this.membersOf(piece);
          return random.pick(plain && members.plain.length > 0 ? members.plain : members.all) ?? '';
        }
      }
    };
    /** Shares a length out among pieces, each of which makes up for what those before it missed. */
    const writeAll = (pieces: readonly Piece[], wanted: number): string => {
      const ranges = pieces.map(lengthOf);
      const after: Range[] = [[0, 0]];
      for (const [min, max] of ranges.slice(1).reverse())
        after.push([after.at(-1)![0] + min, after.at(-1)![1] + max]);
      let left = wanted;
      const texts = pieces.map((piece, i) => {
        const [minAfter, maxAfter] = after.pop()!;
        const share = random.integer(clamp(left - maxAfter, ranges[i]!), clamp(left - minAfter, ranges[i]!));
        const text = write(piece, share);
        left -= [...text].length;
        return text;
      });
      return texts.join('');
    };
    const text = write(this.tree, clamp(length, this.length));
    // A pattern with no anchor at one end takes any text there.
    const padding = random.text(Math.max(0, length - [...text].length));
    return [text + padding, padding + text].find((padded) => this.compiled.test(padded)) ?? text;
  }

  private membersOf(piece: CharacterChoice): { all: string[]; plain: string[] } {
    let members = this.members.get(piece);
    if (!members) {
      const test = new RegExp(`^${piece.raw}$`, this.compiled.flags);
      const named = (piece.type === 'CharacterClass' ? piece.elements : []).flatMap((element) =>
        element.type === 'CharacterClassRange'
          ? [element.min, element.max]
          : element.type === 'Character'
            ? element
            : [],
      );
      const candidates = [...COMMON_CHARACTERS, ...named.map(({ value }) => String.fromCodePoint(value))];
      const isMember = (character: string): boolean => test.test(character) && !/\p{Cs}/u.test(character);
      let all = [...new Set(candidates)].filter(isMember);
      if (all.length === 0) all = span(0, 0xd7ff).filter(isMember);
      members = { all, plain: all.filter((character) => /[a-z\d]/i.test(character)) };
      this.members.set(piece, members);
    }
    return members;
  }
}
