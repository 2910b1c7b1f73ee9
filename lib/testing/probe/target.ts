import { once } from 'node:events';
import type { Server } from 'node:http';
import { isIPv6 } from 'node:net';
import { Server as TlsServer } from 'node:tls';
import { ProbeError } from './probe-error.js';
import type { ProbeOptions } from './probe.options.js';

/** The one place that requests go to. */
export interface Target {
  readonly origin: string;
  /** With no slash at its end. */
  readonly basePath: string;
  /** Whether it is the caller's own app, whose certificate needs no check. */
  readonly isOwnApp: boolean;
  close(): Promise<void>;
}

/** The public members of a Nest app that are needed to make it listen. */
interface NestApp {
  init(): Promise<unknown>;
  getHttpServer(): Server;
  getHttpAdapter(): { getInstance(): { ready?: () => PromiseLike<unknown> } };
}

/** Judges the host as `URL` has spelt it. No name is resolved, so no name but `localhost` passes. */
const isLoopback = ({ hostname }: URL): boolean =>
  /^(localhost|127(\.\d+){3}|\[::1\]|\[::ffff:7f[\da-f]{2}:[\da-f]+\])$/.test(hostname);

/** The origin and the base path of a URL. Throws for one that must not be probed. */
export function addressOf(
  text: string,
  { allowRemote, basePath = '' }: ProbeOptions,
): Pick<Target, 'origin' | 'basePath'> {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol))
    throw new ProbeError('The URL to probe must start with http:// or https://.');
  if (url.username || url.password || url.search || url.hash)
    throw new ProbeError(
      'The URL to probe can have no user, password, query or fragment. Send credentials as headers.',
    );
  if (!allowRemote && !isLoopback(url)) {
    throw new ProbeError(
      `${url.hostname} is not a loopback address, and the probe writes and deletes. ` +
        'If the data there can be lost, set allowRemote (--allow-remote).',
    );
  }
  const trimmed = (path: string): string => path.replace(/\/+$/, '');
  return { origin: url.origin, basePath: trimmed(url.pathname) + trimmed(basePath) };
}

function urlOf(server: Server): string {
  const bound = server.address();
  if (typeof bound !== 'object' || !bound)
    throw new ProbeError('The app must listen on a port, or not at all.');
  const host = bound.address === '::' || bound.address === '0.0.0.0' ? '127.0.0.1' : bound.address;
  return `${server instanceof TlsServer ? 'https' : 'http'}://${isIPv6(host) ? `[${host}]` : host}:${bound.port}`;
}

/** Finds where to send. An app that is not listening listens until the target is closed. */
export async function openTarget(options: ProbeOptions): Promise<Target> {
  if ((options.url === undefined) === (options.app === undefined))
    throw new TypeError('probe needs either "url" or "app".');
  const leaveOpen = (): Promise<void> => Promise.resolve();
  if (options.url !== undefined)
    return { ...addressOf(options.url, options), isOwnApp: false, close: leaveOpen };

  const app = options.app as NestApp;
  const server = app.getHttpServer();
  if (server.listening) return { ...addressOf(urlOf(server), options), isOwnApp: true, close: leaveOpen };
  await app.init();
  // Fastify has no routes until it is ready.
  await app.getHttpAdapter().getInstance().ready?.();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = async (): Promise<void> => {
    const closed = once(server.close(), 'close');
    server.closeAllConnections();
    await closed;
  };
  return { ...addressOf(urlOf(server), options), isOwnApp: true, close };
}
