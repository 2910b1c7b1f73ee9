import { type Catalogue, en } from './en.js';
import { TRANSLATIONS } from './translations.cjs';

/** The built-in catalogues, by BCP 47 tag. A translation is loaded when its property is first read. */
export const CATALOGUES: Readonly<Record<string, Catalogue>> = Object.defineProperties(
  { en },
  Object.fromEntries(Object.entries(TRANSLATIONS).map(([tag, get]) => [tag, { get, enumerable: true }])),
);
