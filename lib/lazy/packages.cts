// The packages that most apps never need, or not at their start. This file is CommonJS in both builds, since only
// `require` loads a package at once and on demand, in a way that bundlers follow.
import type * as Regexpp from '@eslint-community/regexpp';
import type * as Busboy from '@fastify/busboy';
import type * as Ajv2019 from 'ajv/dist/2019.js';
import type * as Ajv2020 from 'ajv/dist/2020.js';
import type * as MagicBytes from 'magic-bytes.js';
import type * as Yaml from 'yaml';

export const loadAjv2019 = (): typeof Ajv2019 => require('ajv/dist/2019.js') as typeof Ajv2019;
export const loadAjv2020 = (): typeof Ajv2020 => require('ajv/dist/2020.js') as typeof Ajv2020;
export const loadBusboy = (): typeof Busboy => require('@fastify/busboy') as typeof Busboy;
export const loadMagicBytes = (): typeof MagicBytes => require('magic-bytes.js') as typeof MagicBytes;
export const loadRegexpp = (): typeof Regexpp => require('@eslint-community/regexpp') as typeof Regexpp;
export const loadYaml = (): typeof Yaml => require('yaml') as typeof Yaml;
