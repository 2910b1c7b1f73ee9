import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';

/** What requests of Express and Fastify have in common. Express extends Node's request; Fastify keeps it in `raw`. */
export interface HttpRequest {
  readonly method: string;
  readonly url: string;
  readonly originalUrl?: string;
  readonly headers: IncomingHttpHeaders;
  readonly params?: Record<string, string | string[] | undefined>;
  readonly raw?: IncomingMessage;
  body?: unknown;
  rawBody?: Buffer;
}

/** An Express response, a Fastify reply, or in Fastify's middleware Node's bare response. */
export interface HttpResponse {
  readonly statusCode: number;
  readonly raw?: ServerResponse;
  getHeader(name: string): unknown;
  getHeaders(): Record<string, unknown>;
  removeHeader(name: string): unknown;
}

interface FastifyReply {
  header(name: string, value: HeaderValue): unknown;
  status(code: number): unknown;
  send(body?: string): unknown;
}

export type HeaderValue = string | number | readonly string[];

// The adapters are told apart by their methods, since middleware may put a `raw` of its own on Express's objects.
export const rawRequest = (request: HttpRequest): IncomingMessage =>
  'pipe' in request ? (request as IncomingMessage) : request.raw!;
export const rawResponse = (response: HttpResponse): ServerResponse =>
  'writeHead' in response ? (response as ServerResponse) : response.raw!;
const fastifyReply = (response: HttpResponse): FastifyReply | undefined =>
  'writeHead' in response ? undefined : (response as unknown as FastifyReply);

/** The path without the query, which may hold secrets. */
export function pathOf(request: HttpRequest): string {
  return (request.originalUrl ?? request.url).split('?')[0]!;
}

export function setHeader(response: HttpResponse, name: string, value: HeaderValue): void {
  const reply = fastifyReply(response);
  if (reply) reply.header(name, value);
  else rawResponse(response).setHeader(name, value);
}

export function removeHeader(response: HttpResponse, name: string): void {
  response.removeHeader(name);
  // Older releases of Fastify leave what middleware has set on Node's response.
  rawResponse(response).removeHeader(name);
}

export function setStatus(response: HttpResponse, status: number): void {
  const reply = fastifyReply(response);
  if (reply) reply.status(status);
  else rawResponse(response).statusCode = status;
}

/** A content type with `charset=utf-8`, unless it names a charset already. */
export const inUtf8 = (type: string): string => (type.includes('charset=') ? type : `${type}; charset=utf-8`);

/** Sends a status with no content. */
export function sendNothing(response: HttpResponse, status: number): void {
  setStatus(response, status);
  const reply = fastifyReply(response);
  if (reply) reply.send();
  else rawResponse(response).end();
}

/** Sends text as it is. Nest's `reply` would reset a content type such as `application/problem+json`. */
export function sendText(response: HttpResponse, status: number, contentType: string, body: string): void {
  setStatus(response, status);
  setHeader(response, 'content-type', contentType);
  const reply = fastifyReply(response);
  if (reply) reply.send(body);
  else rawResponse(response).setHeader('content-length', Buffer.byteLength(body)).end(body);
}
