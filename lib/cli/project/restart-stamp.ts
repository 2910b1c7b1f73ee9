import { mkdirSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';

/**
 * Gives a function that has `nest start --watch` compile and restart the app. A new `maxLength` changes no type,
 * Nest 11 restarts for no asset, and neither tsc nor SWC reacts to a file that has only a new date. So the function
 * changes a source file of its own, which Git ignores and which is removed when the process ends.
 */
export function restartStamp(sourceRoot: string): () => void {
  const folder = resolve(sourceRoot, 'api-kit-restart');
  const ignore = resolve(folder, '.gitignore');
  const stamp = resolve(folder, 'stamp.ts');
  const renew = (): void => {
    mkdirSync(folder, { recursive: true });
    writeFileSync(ignore, '*\n');
    writeFileSync(
      stamp,
      `// Changed by \`api-kit sync\` to restart the app.\nexport const stamp = ${Date.now()};\n`,
    );
  };
  process.on('exit', () => {
    try {
      for (const file of [stamp, ignore]) rmSync(file, { force: true });
      rmdirSync(folder);
    } catch {
      // The folder is gone already, or holds a file that is not the command's.
    }
  });
  renew();
  return renew;
}
