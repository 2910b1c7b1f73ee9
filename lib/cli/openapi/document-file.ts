import { resolve } from 'node:path';
import { parse, stringify } from 'yaml';
import { isObject, type JsonObject } from '../../schema/json.js';
import { shownPath } from '../fault-report.js';
import { readGenerated, updateGenerated } from '../types/output-file.js';
import { UsageError } from '../usage-error.js';
import { stalePlaces } from './stale-places.js';

const MOST_LINES = 50;

/** The file that `--out` names. It is read before the app runs, so that a bad name fails at once. */
export class DocumentFile {
  private readonly path: string;
  private readonly isJson: boolean;
  private readonly text: string | undefined;
  /** What the text says, unless it is missing or its syntax is broken. */
  private readonly content: unknown;

  constructor(
    out: string | undefined,
    private readonly onlyCheck: boolean,
  ) {
    if (!out) throw new UsageError('Name the file to write, with --out.');
    this.path = resolve(out);
    const shown = shownPath(this.path);
    if (!/\.(json|ya?ml)$/i.test(out))
      throw new UsageError(`The file to write must end in .json, .yaml or .yml, but is ${shown}.`);
    this.isJson = /\.json$/i.test(out);
    // JSON has no room for a header, so a document is known by its content.
    this.text = readGenerated(this.path, '');
    this.content = this.parsed();
    if (!onlyCheck && !this.mayBeReplaced())
      throw new UsageError(
        `${shown} is not an OpenAPI document, so it is left alone. Choose another --out, or delete it.`,
      );
  }

  /** Writes the document, or with `onlyCheck` lists what is stale. Gives the exit code. */
  update(document: JsonObject): number {
    const { path, onlyCheck, content } = this;
    const text = this.isJson
      ? `${JSON.stringify(document, undefined, 2)}\n`
      : // Many tools read YAML 1.1, where a bare `no` or `2024-01-01` is no string.
        stringify(document, { aliasDuplicateObjects: false, compat: 'yaml-1.1', lineWidth: 0 });
    // A formatter's layout is no difference.
    const isCurrent = JSON.stringify(content) === JSON.stringify(document);
    const code = updateGenerated(path, { current: isCurrent ? text : this.text, text, onlyCheck });
    if (code === 0 || this.text === undefined) return code;
    const lines = isObject(content)
      ? [...stalePlaces(content, document)]
      : [`It holds no document in ${this.isJson ? 'JSON' : 'YAML'}.`];
    for (const line of lines.slice(0, MOST_LINES)) console.log(`  ${line}`);
    if (lines.length > MOST_LINES) console.log(`  and ${lines.length - MOST_LINES} more`);
    return code;
  }

  private parsed(): unknown {
    try {
      const content: unknown = this.isJson ? JSON.parse(this.text ?? '') : parse(this.text ?? '');
      // An alias can make YAML circular, which throws here.
      return JSON.parse(JSON.stringify(content));
    } catch {
      return undefined;
    }
  }

  private mayBeReplaced(): boolean {
    const { content, text = '' } = this;
    if (isObject(content)) return /^3\./.test(String(content.openapi)) || Object.keys(content).length === 0;
    // Running the command again is how a merge conflict in the document is resolved.
    return text.trim() === '' || /\bopenapi["']?\s*:\s*["']?3\./.test(text);
  }
}
