import { type ArgumentsHost, Catch, type ExceptionFilter, Inject } from '@nestjs/common';
import { ErrorResponder } from './error-responder.js';

/** The fallback filter that `ApiKitModule` installs. A catch-all filter of your own can inject it and hand over. */
@Catch()
export class ApiExceptionFilter implements ExceptionFilter {
  @Inject(ErrorResponder) private readonly responder!: ErrorResponder;

  /** Answers an HTTP request with the error, as the status map and the `errors` options say. */
  catch(exception: unknown, host: ArgumentsHost): void {
    // In GraphQL, RPC and WebSockets, returning nothing keeps the transport's own handling; rethrowing would lose it.
    if (host.getType() === 'http')
      this.responder.respond(exception, host.getArgByIndex(0), host.getArgByIndex(1));
  }
}
