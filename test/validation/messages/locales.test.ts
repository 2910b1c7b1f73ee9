import { SchemaValidator } from 'nestjs-api-kit';
import { describe, expect, it } from 'vitest';
import { CATALOGUES } from '../../../lib/validation/messages/locales/index.js';

const PLACEHOLDER = /\{(\w+)(?:\|[^|{}]*\|[^|{}]*)?\}/g;
const translated = Object.keys(CATALOGUES).filter((locale) => locale !== 'en');

const placeholdersOf = (catalogue) =>
  Object.fromEntries(
    Object.keys(catalogue).map((key) => [
      key,
      new Set([...catalogue[key].matchAll(PLACEHOLDER)].map(([, name]) => name)),
    ]),
  );

async function messageIn(locale, schema, data) {
  const validator = await SchemaValidator.create({ validation: { locale } });
  const { violations } = await validator.check(schema, data);
  expect(violations).toHaveLength(1);
  return violations[0].message;
}

describe('the built-in catalogues', () => {
  it('cover at least 20 locales besides English', () => {
    expect(translated.length).toBeGreaterThanOrEqual(20);
  });

  describe.each(translated)('%s', (locale) => {
    it('has the same placeholder names as English for every key', () => {
      expect(placeholdersOf(CATALOGUES[locale])).toEqual(placeholdersOf(CATALOGUES.en));
    });

    it('has no braces outside its placeholders', () => {
      for (const template of Object.values(CATALOGUES[locale]))
        expect(template.replace(PLACEHOLDER, '')).not.toMatch(/[{}|]/);
    });

    it.each([1, 7])('words a limit of %i in its own language, with no braces left', async (limit) => {
      const message = await messageIn(locale, { minLength: limit }, '');
      expect(message).not.toBe(await messageIn('en', { minLength: limit }, ''));
      expect(message).toContain(String(limit));
      expect(message).not.toMatch(/[{}]/);
    });

    it('names each of several allowed types in its own words', async () => {
      const message = await messageIn(locale, { type: ['string', 'integer'] }, true);
      expect(message).toContain(CATALOGUES[locale]['type.string']);
      expect(message).toContain(CATALOGUES[locale]['type.integer']);
      expect(message).not.toMatch(/[{}]/);
    });
  });
});
