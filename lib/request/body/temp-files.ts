import { randomUUID } from 'node:crypto';
import { createWriteStream, type WriteStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { logFailure } from '../../errors/error-log.js';
import { type HttpResponse, rawResponse } from '../../nest/http-objects.js';

/** A file that only this user can read, and that is removed when the response ends or the client goes away. */
export function createTempFile(response: HttpResponse): WriteStream {
  const path = join(tmpdir(), `api-kit-${randomUUID()}`);
  const stream = createWriteStream(path, { flags: 'wx', mode: 0o600 });
  // Only once it is closed: a file that is still being opened would appear after its removal.
  const closed = new Promise<void>((resolve) => stream.once('close', resolve));
  const remove = (): void => {
    stream.destroy();
    closed
      .then(() => rm(path, { force: true }))
      .catch((cause: unknown) => logFailure('Removing an upload', cause));
  };
  const raw = rawResponse(response);
  if (raw.closed) remove();
  else raw.once('close', remove);
  return stream;
}
