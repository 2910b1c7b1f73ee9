import { Writable } from 'node:stream';
import { ConsoleLogger, Controller, Get } from '@nestjs/common';
import { WinstonModule } from 'nest-winston';
import { Logger as PinoNestLogger, LoggerModule, NativeLogger } from 'nestjs-pino';
import { beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import winston from 'winston';
import { ADAPTERS, start } from '../../support/app.js';
import { logged } from '../../support/logs.js';

class GatewayError extends Error {
  code = 'E_GATEWAY';
  attempts = 3;
  retryable = false;
  config = { headers: { authorization: 's3cret' } };
  tokens = ['s3cret'];
}

let thrown;
@Controller()
class Routes {
  @Get() fail() {
    throw thrown;
  }
}

// One stream for all tests, since nestjs-pino makes its logger once per process.
const lines = [];
const stream = new Writable({ write: (chunk, _, done) => (lines.push(String(chunk)), done()) });
const pino = () => LoggerModule.forRoot({ pinoHttp: [{ autoLogging: false, level: 'error' }, stream] });

beforeEach(() => {
  lines.length = 0;
  const cause = Object.assign(new Error('refused'), { errno: -111, socket: { key: 's3cret' } });
  thrown = new GatewayError('Upstream failed', { cause });
});

const fields = { code: 'E_GATEWAY', attempts: 3, retryable: false };
const stack = expect.stringMatching(
  /^GatewayError: Upstream failed\n +at .*loggers\.test[^]*Caused by: Error: refused { errno: -111 }/,
);
const lineOf = (id) =>
  `GET / 500 [${id}] GatewayError: Upstream failed { code: 'E_GATEWAY', attempts: 3, retryable: false }`;

describe.each(ADAPTERS)('the log of a 500 on %s', (adapter) => {
  /** The line that the log should have for one failed request. */
  async function fail(loggerOf, imports = []) {
    const api = await start(adapter, { imports, controllers: [Routes] });
    if (loggerOf) api.app.useLogger(loggerOf(api.app));
    const { error } = await api.get('/');
    expect(lines.join()).not.toContain('s3cret');
    return lineOf(error.id);
  }
  const entries = () => lines.map((line) => JSON.parse(line));

  it('gives nestjs-pino the class and the scalar fields', async () => {
    const line = await fail((app) => app.get(PinoNestLogger), [pino()]);
    expect(entries()).toMatchObject([
      { msg: line, context: 'ApiKit', err: { type: 'GatewayError', stack, ...fields } },
    ]);
  });

  it("gives nestjs-pino's NativeLogger the line and the stack", async () => {
    const line = await fail((app) => app.get(NativeLogger), [pino()]);
    expect(entries()).toMatchObject([{ msg: line, context: 'ApiKit', stack }]);
  });

  it('gives winston the class and the scalar fields', async () => {
    const transports = [new winston.transports.Stream({ stream })];
    const line = await fail(() => WinstonModule.createLogger({ level: 'error', transports }));
    expect(entries()).toMatchObject([
      { message: line, context: 'ApiKit', stack: [stack], error: { name: 'GatewayError' }, ...fields },
    ]);
  });

  it("gives Nest's console logger the line and one stack, as text and as JSON", async () => {
    const write = vi.spyOn(process.stderr, 'write').mockImplementation((text) => lines.push(text) > 0);
    onTestFinished(() => write.mockRestore());
    const line = await fail(() => new ConsoleLogger({ colors: false, logLevels: ['error'] }));
    expect(lines.splice(0)).toEqual([expect.stringContaining(`[ApiKit] ${line}\n`), stack]);
    const next = await fail(() => new ConsoleLogger({ json: true, logLevels: ['error'] }));
    expect(entries()).toMatchObject([{ message: next, context: 'ApiKit', stack }]);
  });

  it('gives text to a logger that takes nothing else', async () => {
    const line = await fail(() => ({ log() {}, warn() {}, error: (message) => lines.push(message.trim()) }));
    expect(lines).toEqual([line]);
  });

  it('escapes and cuts a field, calls no getter, and takes no field for a method', async () => {
    const get = vi.fn();
    thrown = Object.assign(new Error('x'), {
      sent: 'a\n[Nest] forged',
      'b\nc': 1,
      long: 'y'.repeat(5000),
      id: 5n,
      toString: 1,
    });
    Object.defineProperty(thrown, 'lazy', { enumerable: true, get });
    await fail((app) => app.get(PinoNestLogger), [pino()]);
    const [{ err, msg }] = entries();
    expect(err).toMatchObject({
      sent: 'a\\n[Nest] forged',
      'b\\nc': 1,
      long: `${'y'.repeat(1000)}…`,
      id: '5',
    });
    expect([msg.includes('\n'), get.mock.calls]).toEqual([false, []]);
  });

  it('leaves the nested objects of a thrown value that is no error out too', async () => {
    thrown = { code: 'E_PLAIN', config: { token: 's3cret' } };
    await fail();
    expect(logged('error')).toEqual([expect.stringContaining("{ code: 'E_PLAIN', config: [Object] }")]);
  });
});
