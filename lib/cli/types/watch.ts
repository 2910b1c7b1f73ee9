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
    // A checkout may take a folder away for a moment. That is a state like any other.
    return String(cause);
  }
}

/**
 * Runs now and after every change. It polls, because `fs.watch` hears nothing on many container mounts and
 * loses a folder that is replaced. Only the first run may end the command, since that one shows a wrong call.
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
