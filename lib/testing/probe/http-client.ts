import http from 'node:http';
import https from 'node:https';
import { mediaTypeOf } from '../../http/media-type.js';
import { headerMap } from '../checks/message.js';
import type { WireRequest } from './requests/request-input.js';
import type { Target } from './target.js';

/** No more of a response is read. */
const MAX_RESPONSE_SIZE = 16 * 2 ** 20;

export interface Answer {
  readonly status: number;
  /** By lower-case name. */
  readonly headers: Readonly<Record<string, string>>;
  readonly body: Buffer;
  /** False for an event stream and for a body over the limit, which are left unread. */
  readonly isWhole: boolean;
}

export interface NoAnswer {
  readonly status?: undefined;
  readonly problem: 'timeout' | 'unreachable' | 'broken';
  readonly message: string;
}

export const pathAndQuery = ({ basePath }: Target, { path, query }: WireRequest): string =>
  basePath + path + (query && `?${query}`);

/** Sends to one target, over connections of its own. It follows no redirect and uses no proxy. */
export class HttpClient {
  private readonly protocol: typeof http | typeof https;
  private readonly agent: http.Agent;

  constructor(
    private readonly target: Target,
    private readonly timeout: number,
  ) {
    this.protocol = target.origin.startsWith('https:') ? https : http;
    this.agent = new this.protocol.Agent({
      keepAlive: true,
      ...(target.isOwnApp && { rejectUnauthorized: false }),
    });
  }

  send(wire: WireRequest, mayRepeat = true): Promise<Answer | NoAnswer> {
    const { method, body } = wire;
    const headers = { ...wire.headers, ...(body && { 'content-length': body.length }) };
    return new Promise((resolve) => {
      const path = pathAndQuery(this.target, wire);
      const request = this.protocol.request(this.target.origin, { method, path, headers, agent: this.agent });
      let isSettled = false;
      const settle = (outcome: Answer | NoAnswer | Promise<Answer | NoAnswer>, hangsUp = false): void => {
        isSettled = true;
        clearTimeout(timer);
        resolve(outcome);
        if (hangsUp) request.destroy();
      };
      const timer = setTimeout(
        () =>
          settle({ problem: 'timeout', message: `No whole answer came within ${this.timeout} ms.` }, true),
        this.timeout,
      );
      const fail = ({ code, message }: NodeJS.ErrnoException): void => {
        const isBroken = /^(ECONNRESET|EPIPE|HPE_)/.test(code ?? '');
        settle({
          problem: isBroken ? 'broken' : 'unreachable',
          message: `The connection failed: ${message || code}.`,
        });
      };
      request.on('error', (cause: NodeJS.ErrnoException) => {
        if (isSettled) return;
        // A server may close an idle connection just as it is used again.
        if (mayRepeat && request.reusedSocket && cause.code === 'ECONNRESET') settle(this.send(wire, false));
        else fail(cause);
      });
      request.on('response', (response) => {
        mayRepeat = false;
        const chunks: Buffer[] = [];
        let size = 0;
        const finish = (isWhole: boolean): void => {
          const all = Object.fromEntries(headerMap(response.headers));
          settle(
            { status: response.statusCode!, headers: all, body: Buffer.concat(chunks), isWhole },
            !isWhole,
          );
        };
        response.on('error', fail).on('end', () => finish(true));
        if (mediaTypeOf(response.headers['content-type'] ?? '') === 'text/event-stream') return finish(false);
        response.on('data', (chunk: Buffer) => {
          chunks.push(chunk);
          if ((size += chunk.length) > MAX_RESPONSE_SIZE) finish(false);
        });
      });
      request.end(body);
    });
  }

  close(): void {
    this.agent.destroy();
  }
}
