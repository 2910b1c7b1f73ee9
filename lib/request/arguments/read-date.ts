// `new Date` refuses some valid text, such as a leap second, and makes a date of much that is none: it turns
// February 30 into March 2, and "room 7" into July 2001.

const ISO =
  /^(\d{4}|[+-]\d{6})(?:-(\d\d)(?:-(\d\d))?)?(?:[t ](\d\d:\d\d)(?::(\d\d)(?:\.(\d+))?)?(z|[+-]\d\d:?\d\d)?)?$/i;
const TIME_AND_ZONE =
  /t?\d\d?:[0-5]?\d(?::[0-5]?\d(?:\.\d+)?)?(?!\d) ?(?:[ap]m)? ?(?:z|utc?|gmt|[ecmp][sd]t)?(?:[+-]\d+(?::\d\d)?)?|\(.*\)|(?:z|utc?|gmt)(?:[+-]\d+)?$/g;
const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
/** Room for what `Date.prototype.toString` writes, with the longest name of a time zone. */
const MAX_LOOSE_LENGTH = 128;
const DAY = 86_400_000;

function fromIso(match: RegExpExecArray): number {
  const [, year, month = '01', day = '01', time, second = '00', fraction = '', zone = ''] = match;
  const date = `${year}-${month}-${day}`;
  if (day > '28' && new Date(`${date}T00:00Z`).getUTCDate() !== Number(day)) return NaN;
  if (month < '01' || month > '12' || day < '01') return NaN;
  if (time === undefined) return Date.parse(`${date}T00:00Z`);
  const milliseconds = Number(fraction.slice(0, 3).padEnd(3, '0'));
  const at = (seconds: string): number => Date.parse(`${date}T${time}:${seconds}${zone.toUpperCase()}`);
  if (second !== '60') return at(second) + milliseconds;
  // A leap second ends a day in UTC. Unix time gives it the number of the second that follows.
  const next = at('59') + 1000;
  return next % DAY === 0 ? next + milliseconds : NaN;
}

/** For text such as "Tue, 01 Jan 2030 10:00:00 GMT": whether the day that `Date` reads is the one written. */
function namesItsDay(text: string): boolean {
  const written = text.toLowerCase().replace(TIME_AND_ZONE, ' ');
  // With a time after it, an ISO date too is read in the local zone, as the getters below need.
  const read = new Date(`${written} 12:00`);
  const [year, month, day] = [read.getFullYear(), read.getMonth(), read.getDate()];
  const sorted = (numbers: number[]): string => numbers.sort((a, b) => a - b).join();
  const numbers = sorted(written.match(/\d+/g)?.map(Number) ?? []);
  const monthNumber = written.includes(MONTHS[month]!) ? [] : [month + 1];
  const forms = [[year, day], [year % 100, day], ...(day === 1 ? [[year]] : [])];
  return forms.some((form) => sorted([...form, ...monthNumber]) === numbers);
}

/** The time that a text names, in milliseconds since 1970, or `NaN` where it names none. */
export function timeOf(text: string): number {
  const iso = ISO.exec(text);
  if (iso) return fromIso(iso);
  return text.length <= MAX_LOOSE_LENGTH && namesItsDay(text) ? Date.parse(text) : NaN;
}
