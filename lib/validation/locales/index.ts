import { type Catalogue, en } from './en.js';

export const CATALOGUES: Readonly<Record<string, Catalogue>> = { en };
