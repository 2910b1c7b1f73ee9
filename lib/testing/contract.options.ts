import { isList, isObject } from '../schema/json.js';
import { suggest } from '../options/nearest.js';
import type { FormatDefinition } from '../validation/validation.options.js';

/** The options of `OpenApiContract.load`. */
export interface ContractOptions {
  /**
   * Names the document in failures and reports. Coverage is merged by this name.
   * @default the document's `info.title`
   */
  name?: string;
  /**
   * Prefixes that requests have and the document's paths do not, such as `/api`.
   * @default []
   */
  stripPrefixes?: readonly string[];
  /**
   * Further formats, as the module takes them. A format that is not known is not checked.
   * @default {}
   */
  formats?: Record<string, FormatDefinition>;
  /**
   * Where coverage is recorded for `api-kit coverage`; `false` writes no file.
   * @default API_KIT_COVERAGE_DIR, else '.api-kit-coverage'
   */
  coverageDir?: string | false;
  /**
   * Loads a document that has faults, and lists them in `warnings`. A slip with one plain meaning is read as meant;
   * any other fault fails the checks of the operations that reach it.
   * @default false
   */
  tolerant?: boolean;
}

const isText = (value: unknown): boolean => typeof value === 'string' && value !== '';

const RULES = new Map<string, [accepts: (value: unknown) => boolean, expected: string]>([
  ['name', [isText, 'a string that is not empty']],
  ['stripPrefixes', [(value) => isList(value) && value.every(isText), 'a list such as ["/api"]']],
  ['formats', [isObject, 'an object of formats by name']],
  ['coverageDir', [(value) => value === false || isText(value), 'a folder or false']],
  ['tolerant', [(value) => typeof value === 'boolean', 'true or false']],
]);

export function checkOptions(options: unknown): void {
  if (!isObject(options)) throw new TypeError('The options of OpenApiContract.load must be an object.');
  for (const [name, value] of Object.entries(options)) {
    const rule = RULES.get(name);
    if (!rule) {
      const advice = suggest(name, RULES.keys(), `It has ${[...RULES.keys()].join(', ')}.`);
      throw new TypeError(`OpenApiContract.load has no option "${name}". ${advice}`);
    }
    if (value !== undefined && !rule[0](value))
      throw new TypeError(`The option "${name}" must be ${rule[1]}.`);
  }
}
