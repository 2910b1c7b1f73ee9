import fc from 'fast-check';
import { expect, it } from 'vitest';
import { timeOf } from '../../../lib/request/arguments/read-date.js';
import { STANDARD_FORMATS } from '../../../lib/validation/engine/standard-formats.js';

it('reads every RFC 3339 text as the instant that it was written for', () => {
  const written = fc.record({
    instant: fc.date({ min: new Date('0000-01-03'), max: new Date('9999-12-29'), noInvalidDate: true }),
    offset: fc.oneof(fc.constant(0), fc.integer({ min: -1439, max: 1439 })),
    fraction: fc.stringMatching(/^[0-9]{0,20}$/),
    isLeap: fc.boolean(),
    isLower: fc.boolean(),
  });
  fc.assert(
    fc.property(written, ({ instant, offset, fraction, isLeap, isLower }) => {
      const whole = isLeap ? instant.setUTCHours(23, 59, 59, 0) : instant.setUTCMilliseconds(0);
      const clock = new Date(whole + offset * 60_000).toISOString();
      const distance = new Date(Math.abs(offset) * 60_000).toISOString().slice(11, 16);
      const zone = offset === 0 ? 'Z' : (offset < 0 ? '-' : '+') + distance;
      const upper =
        clock.slice(0, 17) + (isLeap ? '60' : clock.slice(17, 19)) + (fraction && `.${fraction}`) + zone;
      const text = isLower ? upper.toLowerCase() : upper;
      expect(STANDARD_FORMATS['date-time'](text), text).toBe(true);
      expect(timeOf(text), text).toBe(whole + (isLeap ? 1000 : 0) + Number(`${fraction}000`.slice(0, 3)));
    }),
    { seed: 20261221, numRuns: 2000 },
  );
});

it('reads what a Date writes of itself', () => {
  const dates = fc.date({ min: new Date('1950-01-01'), max: new Date('2049-01-01'), noInvalidDate: true });
  fc.assert(
    fc.property(dates, (date) => {
      const local = date.toLocaleString('en-US').replace(/\s/g, ' ');
      for (const text of [String(date), date.toUTCString(), date.toDateString(), date.toISOString(), local])
        expect(timeOf(text), text).toBe(new Date(text).getTime());
    }),
    { seed: 20261221, numRuns: 300 },
  );
});

it.each([
  '2028-02-29',
  '2030',
  '2030-05',
  '2030-05-06T10:00',
  '2030-05-06 10:00:00',
  '2030-05-06 10:00:00+02',
  '2030-05-06 10:00:00 +0200',
  '2030-05-06 10:00:00 UTC',
  '2030-05-06T10:00:00+0200',
  '2030-05-06T24:00:00Z',
  '2030-05-06Z',
  '+012030-05-06T10:00:00.000Z',
  '2030/5/6',
  '2030-5-6',
  '5/6/30',
  'May 6, 2030 11:30 PM EST',
  'August 2030',
  '06-Oct-2030',
  'Mon May  6 10:00:00 2030',
])('reads %s as Date does', (text) => {
  expect(timeOf(text)).not.toBeNaN();
  expect(timeOf(text)).toBe(new Date(text).getTime());
});

it('keeps an early year that stands before a space', () => {
  expect(new Date(timeOf('0012-01-02 10:00:00Z')).toISOString()).toBe('0012-01-02T10:00:00.000Z');
});

it.each([
  '',
  'soon',
  'room 7',
  'room 2030',
  '7',
  'May 6',
  '10:00:00Z',
  '2030-02-29',
  '2030-04-31T10:00:00Z',
  '2030-02-30 10:00:00 UTC',
  '0012-13-01',
  '2030-01-00',
  '2030-01-01T25:00:00Z',
  '2030-01-01T10:00:60Z',
  '2016-12-31T23:59:60+01:00',
  '2016-12-31T23:59:61Z',
  'Sat, 31 Dec 2016 23:59:60 GMT',
  '+275761-01-01T00:00:00Z',
  '2/30/2030',
  'Feb 30 2030',
  'Sat, 30 Feb 2030 10:00:00 GMT',
])('finds no time in %j', (text) => {
  expect(timeOf(text)).toBeNaN();
});
