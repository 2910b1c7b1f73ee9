import { isUtf8 } from 'node:buffer';
import { accessSync, constants, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { shownPath } from '../fault-report.js';
import { UsageError } from '../usage-error.js';

/** The lines of `after` that `before` lacks, and the reverse, in order. Both are short, and differ in a few lines. */
function changedLines(before: string[], after: string[]): string[] {
  const lines: string[] = [];
  let next = 0;
  for (const [at, line] of before.entries()) {
    const found = after.indexOf(line, next);
    // Init removes no line, so a match that leaves too few lines for the rest is some later line of the same text.
    if (found < 0 || after.length - found < before.length - at) lines.push(`- ${line}`);
    else {
      lines.push(...after.slice(next, found).map((added) => `+ ${added}`));
      next = found + 1;
    }
  }
  return [...lines, ...after.slice(next).map((added) => `+ ${added}`)];
}

const linesOf = (text = ''): string[] => (text === '' ? [] : text.trimEnd().split(/\r?\n/));

/** All that init will write, held back until the whole project has been read. */
export class Changes {
  /** What init could not do, as sentences for the user. */
  readonly leftToDo: string[] = [];
  private readonly files = new Map<string, { before: string | undefined; after: string }>();

  get isEmpty(): boolean {
    return this.files.size === 0;
  }

  /** A file's text with the changes so far; `undefined` if there is no such file. */
  read(file: string): string | undefined {
    const changed = this.files.get(shownPath(file));
    return changed?.after ?? (existsSync(file) ? readFileSync(file, 'utf8') : undefined);
  }

  set(file: string, after: string): void {
    if (after === this.read(file)) return;
    if (existsSync(file) && !isUtf8(readFileSync(file)))
      throw new UsageError(`${shownPath(file)} is not UTF-8, so nothing was changed. Save it as UTF-8.`);
    const { before } = this.files.get(shownPath(file)) ?? { before: this.read(file) };
    this.files.set(shownPath(file), { before, after });
  }

  leave(task: string): void {
    if (!this.leftToDo.includes(task)) this.leftToDo.push(task);
  }

  preview(): void {
    for (const [file, { before, after }] of this.files) {
      console.log(`Would ${before === undefined ? 'create' : 'change'} ${file}:`);
      for (const line of changedLines(linesOf(before), linesOf(after))) console.log(`  ${line}`);
    }
  }

  write(): void {
    // A read-only file must stop the command before the first write, not halfway.
    for (const [file, { before }] of this.files) if (before !== undefined) accessSync(file, constants.W_OK);
    for (const file of this.files.keys()) mkdirSync(dirname(file), { recursive: true });
    for (const [file, { before, after }] of this.files) {
      writeFileSync(file, after, { flag: before === undefined ? 'wx' : 'w' });
      console.log(`${before === undefined ? 'Created' : 'Changed'} ${file}.`);
    }
  }
}
