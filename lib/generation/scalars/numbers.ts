import type { Random } from '../random.js';
import type { Rules } from '../rules.js';

/** Where the integer types of databases and of JavaScript end. */
const MACHINE_LIMITS = [2 ** 31 - 1, 2 ** 31, -(2 ** 31), -(2 ** 31) - 1, 2 ** 53 - 1, 1 - 2 ** 53];

/** Rounds away the error of binary arithmetic, so that three steps of 0.1 are 0.3. */
const tidy = (value: number): number => (Number.isInteger(value) ? value + 0 : Number(value.toPrecision(15)));

/** The numbers that rules allow, as the multiples of a step between two bounds. */
export class NumberRange {
  private readonly low: number;
  private readonly high: number;
  private readonly step: number;

  constructor(
    private readonly rules: Rules,
    private readonly isInteger: boolean,
  ) {
    const limit = rules.all('format').includes('int32') ? 2 ** 31 : Infinity;
    this.low = Math.max(-limit, ...rules.all('minimum'), ...rules.all('exclusiveMinimum'));
    this.high = Math.min(limit - 1, ...rules.all('maximum'), ...rules.all('exclusiveMaximum'));
    const steps = [...rules.all('multipleOf'), ...(isInteger ? [1] : [])];
    const width = this.high - this.low;
    this.step =
      steps.length > 0
        ? steps.reduce(commonMultiple)
        : Math.min(0.01, width > 0 ? 10 ** Math.floor(Math.log10(width) - 1) : 1);
  }

  /** The allowed number that is nearest to a target. */
  nearest(target: number): number {
    if (this.low === this.high) return this.low;
    const inside = Math.max(this.low, Math.min(this.high, target));
    const around = [0, 1, -1].map((offset) => tidy((Math.round(inside / this.step) + offset) * this.step));
    return around.find((value) => this.allows(value)) ?? inside;
  }

  /** A small positive number, or one near the bound that keeps it from being so. */
  ordinary(random: Random): number {
    const from = this.high < 1 ? Math.max(this.low, this.high - 100) : Math.max(this.low, 1);
    return this.nearest(Math.round(from + random.fraction() * Math.min(100, this.high - from)));
  }

  /** A number of any size. */
  any(random: Random): number {
    const width = this.high - this.low;
    if (Number.isFinite(width)) return this.nearest(this.low + random.fraction() * width);
    const distance = random.fraction() * 10 ** random.integer(0, 10);
    if (Number.isFinite(this.low)) return this.nearest(this.low + distance);
    if (Number.isFinite(this.high)) return this.nearest(this.high - distance);
    return this.nearest(random.chance(0.3) ? -distance : distance);
  }

  /** Each bound with its neighbours on both sides, and numbers that are special to machines. Not all are allowed. */
  edges(): number[] {
    const around = [this.low, this.high].filter(Number.isFinite).flatMap((bound) => {
      const last = this.nearest(bound);
      return [last, tidy(last - this.step), tidy(last + this.step), bound];
    });
    const between = tidy(this.nearest(1) + this.step / 2);
    const special = [0, 1, -1, ...MACHINE_LIMITS, ...(this.isInteger ? [] : [0.5, 1e300])];
    return [...around, between, this.nearest(1) + 1, ...special.filter((value) => this.allows(value))];
  }

  private allows(value: number): boolean {
    return (
      value >= this.low &&
      value <= this.high &&
      this.rules.all('exclusiveMinimum').every((bound) => value > bound) &&
      this.rules.all('exclusiveMaximum').every((bound) => value < bound)
    );
  }
}

function commonMultiple(a: number, b: number): number {
  const [small, large] = a < b ? [a, b] : [b, a];
  for (let factor = 1; factor <= 1000; factor++)
    if (Number.isInteger(tidy((large * factor) / small))) return tidy(large * factor);
  return tidy(a * b);
}
