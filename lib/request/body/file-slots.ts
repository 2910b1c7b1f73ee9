import { ApiException } from '../../errors/api.exception.js';
import { formatSize } from '../../schema/byte-size.js';
import { possibleNodes, unionsOf } from '../../schema/graph/applicators.js';
import type { FileRule } from '../../schema/graph/schema-node.js';
import { shorten } from '../../validation/messages/echo.js';
import { Location } from '../../validation/explanation/location.js';
import { type Rule, rule } from '../../validation/engine/rule.js';
import { DEFAULT_FILE } from '../binary-strings.js';
import { validationFailure } from '../payload-check.js';
import { type TextPlan, textPlan } from '../text/text-plan.js';
import type { FormBody } from './form-body.js';

/** The most files in a list that has no `maxItems`. */
const DEFAULT_COUNT = 10;

/** Tells which form fields are files, and holds them to their limits as they arrive. */
export class FileSlots {
  private readonly counts = new Map<string, number>();

  constructor(
    private readonly form: FormBody,
    private readonly request: unknown,
  ) {}

  /** What the schema wants under a name: only a file, a file or a field, an object or a list, or something else. */
  expects(name: string): 'file' | 'file or field' | 'json' | 'other' {
    const { plan } = this.locate(name);
    if (!plan.file) return plan.types.has('object') || plan.types.has('array') ? 'json' : 'other';
    const branches = possibleNodes(plan.node!).flatMap(unionsOf).flat().map(textPlan);
    return branches.some(({ file, only }) => !file && only !== 'null') ? 'file or field' : 'file';
  }

  private locate(name: string): { plan: TextPlan; path: string[]; limit: number; stated: boolean } {
    let { plan } = this.form;
    let limit = 1;
    let stated = true;
    const path: string[] = [];
    const enterList = (index: number): void => {
      limit *= plan.maxItems ?? DEFAULT_COUNT;
      stated &&= plan.maxItems !== undefined;
      plan = plan.item(index);
    };
    for (const key of this.form.fields.keysOf(name)) {
      if (plan.types.has('array') && /^\d*$/.test(key)) enterList(Number(key));
      else {
        // Where the client picks the names, all of them share one count.
        if (!plan.names.has(key)) [limit, stated] = [limit * DEFAULT_COUNT, false];
        path.push(plan.names.has(key) ? key : '*');
        plan = plan.property(key);
      }
    }
    if (plan.types.has('array') && plan.item(0).file) enterList(0);
    return { plan, path, limit, stated };
  }

  /** Whether the file under a name is declared as a binary string, and so has no limits but the defaults. */
  isBinaryString(name: string): boolean {
    return this.locate(name).plan.file === DEFAULT_FILE;
  }

  /** The rule for one more file under a name, if the schema has one there. Throws when it is one too many. */
  claim(name: string): FileRule | undefined {
    const { plan, path, limit, stated } = this.locate(name);
    if (!plan.file) return undefined;

    const slot = JSON.stringify(path);
    const count = (this.counts.get(slot) ?? 0) + 1;
    this.counts.set(slot, count);
    if (count <= limit) return plan.file;
    const failure = this.failure(path, rule('maxItems', { limit }));
    throw stated
      ? failure
      : new ApiException(413, `"${shorten(name)}" has more files than the limit of ${limit}.`, undefined, {
          cause: failure,
          code: 'PAYLOAD_TOO_LARGE',
        });
  }

  tooLarge(name: string, maxSize: number): Error {
    const limit = formatSize(maxSize);
    const cause = this.failure(
      this.form.fields.keysOf(name).filter(Boolean),
      rule('$file', { limit }, ['$file.maxSize']),
    );
    return new ApiException(
      413,
      `The file "${shorten(name)}" is larger than the limit of ${limit}.`,
      undefined,
      { cause, code: 'PAYLOAD_TOO_LARGE' },
    );
  }

  private failure(keys: string[], broken: Rule): Error {
    const { reporter, settings } = this.form.compiler;
    const at = ['body', ...keys].reduce(
      (parent, key) => new Location(undefined, parent, key),
      new Location(undefined),
    );
    return validationFailure(
      reporter.report([{ at, rule: broken }], { request: this.request, hasParts: true }),
      settings.status,
    );
  }
}
