import { isInFastifyHook } from '../nest/fastify-plugins.js';
import {
  type HttpRequest,
  type HttpResponse,
  inUtf8,
  rawResponse,
  sendNothing,
  sendText,
} from '../nest/http-objects.js';
import { isJsonType, mediaTypeOf } from '../http/media-type.js';
import { addVary, prepareHeaders } from './error-headers.js';
import { logError, logFailure } from './error-log.js';
import { ErrorResolver } from './error-resolver.js';
import type {
  ErrorFormat,
  ErrorOptions,
  ErrorRule,
  ResolvedError,
  StatusMapEntry,
} from './errors.options.js';
import { errorFormat } from './formats.js';
import { HtmlPages, prefersHtml } from './html-pages.js';
import { safeJson } from './safe-json.js';
import { StatusMap } from './status-map.js';
import { traceOf } from './trace.js';

export interface ErrorSettings extends ErrorOptions {
  readonly debug: boolean;
  readonly prettyPrint: boolean;
  readonly validationStatus: number;
  readonly statusMap: Iterable<StatusMapEntry>;
}

/** An `HttpException` may have one of these statuses, with which RFC 9110 allows no content. */
const WITHOUT_CONTENT = [204, 205, 304];

/** Calls a hook of the user's. A throw or a rejection is only logged. */
function callHook(what: string, action: () => unknown): void {
  try {
    const result = action();
    if (result) Promise.resolve(result).catch((cause: unknown) => logFailure(what, cause));
  } catch (cause) {
    logFailure(what, cause);
  }
}

/** Resolves, logs, reports and renders every error. The client gets an answer even if one of those steps fails. */
export class ErrorResponder {
  readonly resolver: ErrorResolver;
  readonly format: Required<ErrorFormat>;
  private readonly pages: HtmlPages | undefined;
  private readonly showTrace: boolean;
  private readonly contentType: string;

  constructor(private readonly settings: ErrorSettings) {
    const { html, debug } = settings;
    this.showTrace = settings.showTrace ?? debug;
    this.resolver = new ErrorResolver(
      new StatusMap(settings.statusMap),
      settings.validationStatus,
      this.showTrace,
    );
    this.format = errorFormat(settings.format);
    this.contentType = inUtf8(this.format.contentType);
    this.pages = html ? new HtmlPages(html === true ? undefined : html.pages) : undefined;
  }

  respond(error: unknown, request: HttpRequest, response: HttpResponse): void {
    let rule: ErrorRule = { status: 500 };
    let resolved: ResolvedError;
    try {
      const inFastifyHook = isInFastifyHook(request);
      const matched = this.resolver.ruleFor(error, inFastifyHook);
      resolved = this.resolver.resolve(error, matched, inFastifyHook);
      rule = matched;
    } catch (cause) {
      logFailure('A statusMap rule', cause);
      resolved = this.resolver.masked(error);
    }

    const raw = rawResponse(response);
    // Once the headers are out the client cannot be told, so the log is all there is, whatever the status.
    const level = rule.log ?? (resolved.status >= 500 || raw.headersSent ? 'error' : false);
    if (level && this.settings.log !== false) logError(level, resolved, request);
    if (rule.report) callHook('A statusMap rule\'s "report"', () => rule.report!(error, resolved, request));
    if (this.settings.onError) callHook('errors.onError', () => this.settings.onError!(resolved, request));

    if (!raw.headersSent) this.send(resolved, request, response);
    // Ending the response cleanly would pass a cut body off as whole. The delay lets what was written go out first.
    else if (!raw.writableEnded) setImmediate(() => raw.destroy());
  }

  /** The handler of `/_error/:status`, where pages are on and `debug` is set. */
  get preview(): ((request: HttpRequest, response: HttpResponse) => void) | undefined {
    const { pages } = this;
    if (!pages || !this.settings.debug) return undefined;
    return (request, response) => {
      const asked = String(request.params?.status);
      const rule = /^[45]\d\d$/.test(asked)
        ? { status: Number(asked) }
        : { status: 404, message: 'Preview a status from 400 to 599.' };
      sendText(
        response,
        rule.status,
        inUtf8('text/html'),
        pages.render(this.resolver.resolve(undefined, rule)),
      );
    };
  }

  private send(resolved: ResolvedError, request: HttpRequest, response: HttpResponse): void {
    const fallBack = (cause: unknown): void => {
      logFailure('Rendering an error', cause);
      if (rawResponse(response).headersSent) return;
      const { status, code, message, violations, id } = resolved;
      const body = errorFormat().render(
        { status, code, message, violations, id, headers: {}, error: undefined },
        request,
      );
      sendText(response, status, inUtf8('application/json'), safeJson(body));
    };
    try {
      prepareHeaders(response, resolved.status, resolved.headers);
      if (WITHOUT_CONTENT.includes(resolved.status)) return sendNothing(response, resolved.status);
      if (this.pages) addVary(response, 'Accept');
      if (this.pages && prefersHtml(request.headers.accept)) {
        const trace =
          resolved.trace ?? (this.settings.debug && this.showTrace ? traceOf(resolved.error) : undefined);
        return sendText(response, resolved.status, inUtf8('text/html'), this.pages.render(resolved, trace));
      }
      const body = this.format.render(resolved, request);
      if (body instanceof Promise)
        body.then((late) => this.sendBody(response, resolved.status, late)).catch(fallBack);
      else this.sendBody(response, resolved.status, body);
    } catch (cause) {
      fallBack(cause);
    }
  }

  private sendBody(response: HttpResponse, status: number, body: unknown): void {
    const { contentType } = this;
    const isText = typeof body === 'string' && !isJsonType(mediaTypeOf(contentType));
    sendText(
      response,
      status,
      contentType,
      isText ? body : safeJson(body, this.settings.prettyPrint ? 2 : undefined),
    );
  }
}
