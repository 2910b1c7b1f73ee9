import { randomUUID } from 'node:crypto';
import { createWriteStream, type WriteStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { logFailure } from '../../errors/error-log.js';
import { type HttpResponse, rawResponse } from '../../nest/http-objects.js';
import { aborted } from './body-stream.js';

const endings = new WeakMap<object, Promise<void>>();

/** A response that waits behind another on its connection is never closed, so the socket is watched too. */
function endOf(response: HttpResponse): Promise<void> {
  const raw = rawResponse(response);
  const socket =
    raw.req?.socket instanceof Socket && raw.req.httpVersionMajor < 2 ? raw.req.socket : undefined;
  const watch = (resolve: () => void): void => {
    if (raw.closed || socket?.destroyed) return resolve();
    const end = (): void => {
      socket?.off('close', end);
      resolve();
    };
    raw.once('close', end);
    socket?.once('close', end);
  };
  if (!endings.has(raw)) endings.set(raw, new Promise(watch));
  return endings.get(raw)!;
}

/** A file that only this user can read, and that is removed when the response ends or the client goes away. */
export function createTempFile(response: HttpResponse): WriteStream {
  const path = join(tmpdir(), `api-kit-${randomUUID()}`);
  const stream = createWriteStream(path, { flags: 'wx', mode: 0o600 });
  // Only once it is closed: a file that is still being opened would appear after its removal.
  const closed = new Promise<void>((resolve) => stream.once('close', resolve));
  const remove = (): void => {
    // Destroyed with a 400 as the cause, or a write that is under way would be logged as a server error.
    stream.on('error', () => {}).destroy(aborted());
    closed
      .then(() => rm(path, { force: true }))
      .catch((cause: unknown) => logFailure('Removing an upload', cause));
  };
  void endOf(response).then(remove);
  return stream;
}
