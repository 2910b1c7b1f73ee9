import { Server } from 'node:net';
import { inspect } from 'node:util';
import { UsageError } from '../usage-error.js';

/** How long the app's shutdown hooks may take. */
const CLOSE_MILLISECONDS = 2000;

/** The message of a fault in the app. A slip in code, unlike a refusal, needs its stack to be found. */
function describe(cause: unknown): string {
  const isSlip = [TypeError, ReferenceError, SyntaxError, RangeError].some((type) => cause instanceof type);
  return cause instanceof Error && cause.message && !isSlip ? cause.message : inspect(cause);
}

/** Takes the place of `listen` on every server. A provider that waits for its own server, as for metrics, goes on. */
function listenNowhere(this: Server, ...args: unknown[]): Server {
  console.error('api-kit: The app asked a server to listen. No port was opened.');
  const callback = args.at(-1);
  if (typeof callback === 'function') this.once('listening', callback as () => void);
  process.nextTick(() => this.emit('listening'));
  return this;
}

/** This process while it runs a user's app, which may neither open a port, choose the exit code nor keep it alive. */
export class AppProcess {
  /** The apps to close at the end. */
  readonly apps = new Set<{ close(): Promise<void> }>();
  private readonly exit = process.exit.bind(process);
  private reject: (cause: unknown) => void = () => undefined;

  /** Fails the run, also where the app catches what this throws. */
  refuse(message: string): never {
    const error = new UsageError(message);
    this.reject(error);
    throw error;
  }

  /** Gives the result of `work`. Any way in which the app fails or stalls becomes a `UsageError`. */
  async run<Result>(seconds: number, work: () => Promise<Result>): Promise<Result> {
    const failure = new Promise<never>((_, reject) => (this.reject = reject));
    Server.prototype.listen = listenNowhere;
    process.exit = (code) => this.refuse(`The app called process.exit(${code ?? ''}) while it was made.`);
    process.on('uncaughtException', this.reject).on('unhandledRejection', this.reject);
    const stalled = (why: string) => () => this.reject(new UsageError(why));
    process.once('beforeExit', stalled('The app was never made: it waits for a promise that cannot settle.'));
    const late = `The app was not made within ${seconds} s. A provider may be waiting for a service; see --timeout.`;
    setTimeout(stalled(late), seconds * 1000).unref();
    try {
      return await Promise.race([failure, work()]);
    } catch (cause) {
      throw cause instanceof UsageError ? cause : new UsageError(`The app failed: ${describe(cause)}`);
    }
  }

  /** Closes the apps as far as they let it, then ends the process once the exit code is set and the output is out. */
  async end(): Promise<void> {
    await Promise.race([
      Promise.allSettled([...this.apps].map(async (app) => app.close())),
      new Promise((resolve) => setTimeout(resolve, CLOSE_MILLISECONDS)),
    ]);
    setImmediate(() => {
      const code = process.exitCode;
      process.stdout.write('', () => process.stderr.write('', () => this.exit(code)));
    });
  }
}
