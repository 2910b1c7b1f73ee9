import { join, relative, resolve, sep } from 'node:path';
import { type AppLayout, hasSchemas } from './app-layout.js';
import type { Changes } from './changes.js';
import { laidOutLike, lineEndOf } from './text-edits.js';

/** The way from a folder to a path, with forward slashes on every system. */
export const pathFrom = (folder: string, path: string): string => relative(folder, path).split(sep).join('/');

const example = (metaSchema: string): string => `{
\t"$schema": ${JSON.stringify(metaSchema)},
\t"properties": {
\t\t"body": {
\t\t\t"type": "object",
\t\t\t"required": ["email"],
\t\t\t"properties": {
\t\t\t\t"email": { "type": "string", "format": "email" },
\t\t\t\t"name": { "type": "string", "maxLength": 100 }
\t\t\t}
\t\t}
\t}
}
`;

/** Adds the config, an example where there is no schema yet, and the generated files' lines in `.prettierignore`. */
export function addKitFiles(layout: AppLayout, changes: Changes): void {
  const { app, configFile, folder, typesFile, embedFile, generated } = layout;
  const manifest = changes.read('package.json')!;
  if (!hasSchemas(folder)) {
    const metaSchema = pathFrom(folder, 'node_modules/nestjs-api-kit/meta/request.json');
    changes.set(join(folder, 'create-user.json'), laidOutLike(manifest, example(metaSchema)));
  }
  if (!app.kitConfig) {
    const config = {
      schemasPath: pathFrom(app.root, folder),
      types: { out: pathFrom(app.root, typesFile!), bind: true },
      embed: embedFile && { out: pathFrom(app.root, embedFile) },
    };
    changes.set(resolve(configFile), laidOutLike(manifest, `${JSON.stringify(config, undefined, '\t')}\n`));
  }

  // A file that Prettier has reformatted counts as stale.
  const ignored = changes.read('.prettierignore') ?? '';
  const listed = ignored.split('\n').map((line) => line.trim().replace(/^\//, ''));
  const lines = generated.filter((file) => !listed.includes(file));
  if (lines.length === 0) return;
  const lineEnd = lineEndOf(ignored.includes('\n') ? ignored : manifest);
  const start = /[^\n]$/.test(ignored) ? ignored + lineEnd : ignored;
  changes.set('.prettierignore', start + lines.map((line) => line + lineEnd).join(''));
}
