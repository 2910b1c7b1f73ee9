import { type ArgumentsHost, Catch, type ExceptionFilter, Inject } from '@nestjs/common';
import { ErrorResponder } from './error-responder.js';

/** The fallback filter that `ApiKitModule` installs. A catch-all filter of your own can inject it and hand over. */
@Catch()
export class ApiExceptionFilter implements ExceptionFilter {
  @Inject(ErrorResponder) private readonly responder!: ErrorResponder;

  catch(exception: unknown, host: ArgumentsHost): void {
    // Elsewhere, returning nothing keeps the transport's own handling; rethrowing would lose it.
    if (host.getType() === 'http')
      this.responder.respond(exception, host.getArgByIndex(0), host.getArgByIndex(1));
  }
}
