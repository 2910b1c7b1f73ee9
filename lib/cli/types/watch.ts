import { statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { listSchemaFiles } from '../../schema/sources/folders.js';

const INTERVAL = 300;

function fingerprint(folders: readonly string[]): string {
  try {
    const states = folders.flatMap(listSchemaFiles).map((file) => {
      const { ino, size, ctimeMs, mtimeMs } = statSync(file);
      return [file, ino, size, ctimeMs, mtimeMs].join();
    });
    return states.join('\n');
  } catch (cause) {
    // A checkout may remove a folder for a moment. The error counts as a state, so the folder's return is a change.
    return String(cause);
  }
}

/**
 * Runs now and after every change. Polls, because `fs.watch` hears nothing on many container mounts and loses a
 * folder that is replaced. Only an error in the first run ends the command, since it shows that the call is wrong.
 */
export async function watchSchemas(folders: readonly string[], run: () => Promise<unknown>): Promise<never> {
  let seen = fingerprint(folders);
  await run();
  console.log('Watching for changes. Press Ctrl+C to stop.');
  for (;;) {
    await sleep(INTERVAL);
    const now = fingerprint(folders);
    if (now === seen) continue;
    seen = now;
    await run().catch((cause: unknown) =>
      console.error('api-kit:', cause instanceof Error ? cause.message : cause),
    );
  }
}
