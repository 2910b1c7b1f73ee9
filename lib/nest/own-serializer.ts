// How an app writes JSON, where it has changed that. Fastify keeps this under private symbols, found by their names.
import type { HttpResponse } from './http-objects.js';

type Fields = Record<string | symbol, unknown>;

/** What an app has put between a returned value and its JSON text. */
export interface OwnSerialization {
  /** Express's `json replacer`, or a serialiser of Fastify. It gives `undefined` for a result that is not JSON. */
  readonly serialize?: (value: unknown) => string | undefined;
  /** Whether Fastify's `preSerialization` hooks will look at the value. */
  readonly hasHooks?: boolean;
}

const NONE: OwnSerialization = {};

const symbolOf = (holder: object, name: string): symbol | undefined =>
  Object.getOwnPropertySymbols(holder).find(({ description }) => description === name);

let symbols: Record<'context' | 'ofReply' | 'ofRoute', symbol> | undefined;

function symbolsOf(reply: Fields): NonNullable<typeof symbols> {
  const request = reply.request as Fields;
  // Two copies of Fastify in one process have different symbols.
  if (symbols && symbols.context in request) return symbols;
  const absent = Symbol('absent');
  const context = symbolOf(request, 'fastify.context') ?? absent;
  const ofRoute = symbolOf(request[context] ?? {}, 'fastify.replySerializerDefault') ?? absent;
  return (symbols = { context, ofRoute, ofReply: symbolOf(reply, 'fastify.reply.serializer') ?? absent });
}

function ofFastify(reply: Fields & { serialize(value: unknown): unknown }): OwnSerialization {
  const { context, ofReply, ofRoute } = symbolsOf(reply);
  const route = (reply.request as Fields)[context] as Fields | undefined;
  const hasHooks = Boolean(route?.preSerialization);
  if (!reply[ofReply] && !route?.[ofRoute]) return hasHooks ? { hasHooks } : NONE;
  const serialize = (value: unknown): string | undefined => {
    const text = String(reply.serialize(value));
    return /^\s*[-[{"\dtfn]/.test(text) ? text : undefined;
  };
  return { serialize, hasHooks };
}

function ofExpress({ app }: { app?: { settings: Fields } }): OwnSerialization {
  const replacer = app?.settings['json replacer'] as Parameters<JSON['stringify']>[1] | undefined;
  return replacer ? { serialize: (value) => JSON.stringify(value, replacer) ?? 'null' } : NONE;
}

export function ownSerializationOf(response: HttpResponse): OwnSerialization {
  return 'writeHead' in response ? ofExpress(response as object) : ofFastify(response as never);
}
