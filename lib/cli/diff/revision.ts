import { spawnSync } from 'node:child_process';
import { mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, join, parse, relative, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isObject } from '../../schema/json.js';
import { parseSource } from '../../schema/sources/parse-source.js';
import { decodeLeniently } from '../../schema/sources/schema-sources.js';
import { UsageError } from '../usage-error.js';

/** Runs git with no shell. The user's text goes in through `input`, where git cannot take it for an option. */
function git(args: string[], input = ''): Buffer {
  const { error, status, stdout, stderr } = spawnSync('git', args, { input, maxBuffer: Infinity });
  if (status === 0) return stdout;
  if (status === null)
    throw new UsageError(`A revision needs git, which could not be run: ${error?.message}`);
  throw new UsageError(`git could not read the revision: ${stderr.toString().trim()}`);
}

/** The object that git knows by a name, if it is of this type. */
function objectNamed(name: string, type: string): { id: string; content: Buffer } | undefined {
  if (/[\0\r\n]/.test(name)) return undefined;
  const answer = git(['cat-file', '--batch', '--follow-symlinks'], `${name}\n`);
  const start = answer.indexOf('\n') + 1;
  const [, id, found, size] = /^([\da-f]+) (\w+) (\d+)\n$/.exec(answer.toString('utf8', 0, start)) ?? [];
  return found === type ? { id: id!, content: answer.subarray(start, start + Number(size)) } : undefined;
}

/** The relative paths that a value refers to, with `$ref` or in the mapping of a discriminator. */
function referencesIn(root: unknown): Set<string> {
  const paths = new Set<string>();
  const values = new Set([root]);
  for (const value of values) {
    if (typeof value !== 'object' || value === null) continue;
    for (const inner of Object.values(value)) if (typeof inner === 'object') values.add(inner);
    if (!isObject(value)) continue;
    const mapped = isObject(value.mapping) && 'propertyName' in value ? Object.values(value.mapping) : [];
    for (const reference of [value.$ref, value.$dynamicRef, ...mapped]) {
      if (typeof reference === 'string' && !/^(#|\/|$|[a-z][\w+.-]*:)/i.test(reference))
        paths.add(decodeLeniently(reference.split('#')[0]!));
    }
  }
  return paths;
}

/**
 * Copies a file as a revision has it into a folder, with the files that it refers to. The path counts from the working
 * directory, or else from the top of the repository. Gives the copy, and the copy's counterpart of that top.
 */
export function copyFromRevision(
  revision: string,
  path: string,
  folder: string,
): { file: string; top: string } {
  if (revision.startsWith('-')) throw new UsageError(`"${revision}" is not a git revision.`);
  const top = realpathSync(
    git(['rev-parse', '--show-toplevel'])
      .toString()
      .replace(/\r?\n$/, ''),
  );
  const tree = objectNamed(`${revision}^{tree}`, 'tree');
  if (!tree)
    throw new UsageError(
      `git does not know the revision "${revision}". A shallow clone may have to fetch it first.`,
    );
  const read = (file: string): Buffer | undefined => {
    const steps = relative(top, file).split(sep);
    if (steps[0] === '..' || isAbsolute(steps.join(sep))) return undefined;
    return objectNamed(`${tree.id}:${steps.join('/')}`, 'blob')?.content;
  };
  // The whole path is kept, so that a reference that leaves the repository finds nothing beside the folder.
  const copyOf = (file: string): string => join(folder, file.slice(parse(file).root.length));
  const starts = [realpathSync('.'), ...(path.startsWith('.') ? [] : [top])].map((base) =>
    resolve(base, path),
  );
  const start = starts.find(read);
  if (!start) throw new UsageError(`The revision "${revision}" has no file ${path}.`);
  const files = new Set([start]);
  for (const file of files) {
    const content = read(file);
    if (!content) continue;
    mkdirSync(dirname(copyOf(file)), { recursive: true });
    writeFileSync(copyOf(file), content);
    const { value } = parseSource(content, { uri: pathToFileURL(file).href, name: file, file });
    for (const reference of referencesIn(value)) files.add(resolve(dirname(file), reference));
  }
  return { file: copyOf(start), top: copyOf(top) };
}
