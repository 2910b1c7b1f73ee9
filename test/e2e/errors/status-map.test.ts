import { BadRequestException, Controller, Get, HttpException, NotFoundException } from '@nestjs/common';
import {
  ApiException,
  Conflict,
  DomainError,
  Forbidden,
  InvalidValue,
  Marked,
  NotFound,
  Unauthenticated,
  ValidationException,
} from 'nestjs-api-kit';
import { describe, expect, it, vi } from 'vitest';
import { ADAPTERS, start } from '../../support/app.js';
import { logged } from '../../support/logs.js';

const marked = (...markers) => {
  @Marked(...markers)
  class MarkedError extends Error {}
  return MarkedError;
};
const violation = { field: 'a', pointer: '/a', keyword: 'k', message: 'is bad' };

describe.each(ADAPTERS)('errors on %s', (adapter) => {
  async function thrower(kit = {}) {
    let next;
    @Controller()
    class Thrower {
      @Get('x') fail() {
        throw next;
      }
    }
    const api = await start(adapter, { kit, controllers: [Thrower] });
    return (error, path = '/x', options = {}) => ((next = error), api.get(path, options));
  }

  it('answers each built-in marker with its status and message, and logs nothing', async () => {
    const answer = await thrower();
    for (const [marker, status, code] of [
      [NotFound, 404, 'NOT_FOUND'],
      [InvalidValue, 422, 'UNPROCESSABLE_ENTITY'],
      [Conflict, 409, 'CONFLICT'],
      [Unauthenticated, 401, 'UNAUTHORIZED'],
      [Forbidden, 403, 'FORBIDDEN'],
      [DomainError, 400, 'BAD_REQUEST'],
    ]) {
      for (const error of [
        new (marked(marker))('Said'),
        Object.assign(new Error('Said'), { [marker]: true }),
      ]) {
        const response = await answer(error);
        expect([response.status, response.body]).toEqual([
          status,
          { success: false, error: { code, message: 'Said' } },
        ]);
      }
    }
    expect([...logged('error'), ...logged('warn')]).toEqual([]);
  });

  it('resolves by own class, then markers, then ancestors, then DomainError', async () => {
    const Mine = Symbol('Mine');
    const Later = Symbol('Later');
    class Base extends marked(DomainError) {}
    class Middle extends Base {}
    class Leaf extends Middle {}
    @Marked(NotFound)
    class Missing extends Leaf {}
    @Marked(Later, Mine)
    class Both extends Missing {}
    class Exact extends Both {}
    class Gone extends NotFoundException {}
    @Marked(Conflict)
    class Clash extends NotFoundException {}
    @Marked(DomainError)
    class Vague extends NotFoundException {}
    const statusMap = new Map([
      [Base, 410],
      [Mine, 402],
      [Later, 423],
      [Middle, 412],
      [Exact, 418],
      [DomainError, 406],
    ]);
    const answer = await thrower({ statusMap: statusMap.entries() });
    const statuses = [];
    for (const Type of [Exact, Both, Missing, Leaf, Base, marked(DomainError), Gone, Clash, Vague])
      statuses.push((await answer(new Type())).status);
    expect(statuses).toEqual([418, 402, 404, 412, 410, 406, 404, 409, 404]);
  });

  it('applies a full rule', async () => {
    class Busy extends Error {
      wait = 7;
    }
    const report = vi.fn();
    const rule = {
      status: 429,
      code: 'BUSY',
      message: (e) => `Wait ${e.wait}`,
      details: (e) => ({ wait: e.wait }),
      headers: (e) => ({ 'Retry-After': e.wait }),
      log: 'warn',
      report,
    };
    const answer = await thrower({ statusMap: [[Busy, { ...rule, when: (e) => e.wait > 0 }]] });
    const { status, headers, error } = await answer(new Busy('inner'));
    expect([status, headers['retry-after'], error]).toEqual([
      429,
      '7',
      { code: 'BUSY', message: 'Wait 7', details: { wait: 7 }, id: expect.any(String) },
    ]);
    expect(logged('warn')).toEqual([expect.stringContaining(error.id)]);
    expect(report).toHaveBeenCalledExactlyOnceWith(
      expect.any(Busy),
      expect.objectContaining({ status: 429 }),
      expect.anything(),
    );
    expect((await answer(Object.assign(new Busy(), { wait: 0 }))).status).toBe(500);
  });

  it('masks an unmapped error, and logs it once with id, stack, causes and context', async () => {
    const answer = await thrower();
    const { status, error, text } = await answer(
      Object.assign(new Error('secret', { cause: new TypeError('root') }), { context: { order: 42 } }),
      '/x?token=t0k',
    );
    expect([status, error]).toEqual([
      500,
      { code: 'INTERNAL_SERVER_ERROR', message: 'Internal server error', id: expect.any(String) },
    ]);
    expect(text).not.toContain('secret');
    expect(logged('error')).toHaveLength(1);
    for (const part of [
      error.id,
      'GET /x 500',
      'Error: secret',
      'Caused by: TypeError: root',
      'order: 42',
      'status-map.test.ts',
    ])
      expect(logged('error')[0]).toContain(part);
    expect(logged('error')[0]).not.toContain('t0k');
  });

  it("keeps a client's text from forging a log line", async () => {
    await (
      await thrower()
    )(new Error('a\n[Nest] forged\u001b[31m\n    at fake (x.js:1:1)'));
    expect(logged('error')[0]).not.toMatch(/^(\[Nest\]|\s+at fake)/m);
    expect(logged('error')[0]).not.toContain('\u001b');
  });

  it("shows only a generic message, or its rule's, for an error mapped to 5xx", async () => {
    const answer = await thrower({
      statusMap: [
        [TypeError, 503],
        [RangeError, { status: 502, message: 'Upstream', log: false }],
      ],
    });
    expect((await answer(new TypeError('secret'))).error.message).toBe('Service Unavailable');
    expect((await answer(new RangeError('secret'))).error.message).toBe('Upstream');
    expect(logged('error')).toHaveLength(1);
  });

  it('shows the trace in debug, indented, and can do without the log', async () => {
    const { error, text } = await (
      await thrower({ debug: true, errors: { log: false } })
    )(new TypeError('secret', { cause: 'why' }));
    expect(error.trace).toEqual({
      class: 'TypeError',
      message: 'secret',
      stack: expect.arrayContaining([expect.stringContaining('status-map.test')]),
      causes: [{ class: 'string', message: 'why', stack: [] }],
    });
    expect(text).toContain('\n  "error"');
    expect(logged('error')).toEqual([]);
  });

  it('lets showTrace and prettyPrint overrule debug, either way', async () => {
    const shown = await (await thrower({ errors: { showTrace: true } }))(new Error('secret'));
    expect([shown.error.trace.message, shown.text.includes('\n')]).toEqual(['secret', false]);
    const answer = await thrower({
      debug: true,
      errors: { showTrace: false },
      responses: { prettyPrint: false },
    });
    const { error, text } = await answer(new Error('secret'));
    expect(error).toEqual({
      code: 'INTERNAL_SERVER_ERROR',
      message: 'Internal server error',
      id: expect.any(String),
    });
    expect(text).not.toContain('\n');
  });

  it("puts a rule's code before the exception's, and an HTTP exception's status before a rule for Error", async () => {
    class Due extends ApiException {}
    const answer = await thrower({
      statusMap: [
        [Due, { status: 402, code: 'RULE' }],
        [Error, 418],
      ],
    });
    expect(await answer(new Due(400, 'Pay', undefined, { code: 'OWN' }))).toMatchObject({
      status: 402,
      error: { code: 'RULE', message: 'Pay' },
    });
    expect((await answer(new NotFoundException())).status).toBe(404);
    expect((await answer(new TypeError('x'))).status).toBe(418);
  });

  it('logs the cause of an ApiException, and does not show it', async () => {
    const { error } = await (
      await thrower()
    )(new ApiException(502, 'Upstream', undefined, { cause: new TypeError('root') }));
    expect(error).toEqual({ code: 'BAD_GATEWAY', message: 'Upstream', id: expect.any(String) });
    expect(logged('error')).toEqual([
      expect.stringMatching(new RegExp(`${error.id}[^]*Caused by: TypeError: root`)),
    ]);
  });

  it('takes debug from NODE_ENV', async () => {
    vi.stubEnv('NODE_ENV', 'development');
    const answer = await thrower().finally(vi.unstubAllEnvs);
    expect((await answer(new Error('x'))).error.trace.message).toBe('x');
  });

  it('shows what the author of an HTTP exception wrote', async () => {
    const answer = await thrower();
    const cause = new ValidationException([violation]);
    for (const [thrown, status, error] of [
      [new NotFoundException(), 404, { code: 'NOT_FOUND', message: 'Not Found' }],
      [new NotFoundException('No book'), 404, { code: 'NOT_FOUND', message: 'No book' }],
      [new HttpException('Odd', 499), 499, { code: 'HTTP_ERROR_499', message: 'Odd' }],
      [
        new HttpException({ reason: 'r', errorCode: 'E1' }, 400),
        400,
        { code: 'E1', message: 'Bad Request', details: { reason: 'r' } },
      ],
      [Object.assign(new BadRequestException('m'), { errorCode: 'E2' }), 400, { code: 'E2', message: 'm' }],
      [
        new BadRequestException(['a', 'b']),
        400,
        { code: 'BAD_REQUEST', message: 'Bad Request', details: { messages: ['a', 'b'] } },
      ],
      [
        new ApiException(402, 'Pay', { due: 5 }, { code: 'DUE' }),
        402,
        { code: 'DUE', message: 'Pay', details: { due: 5 } },
      ],
      [new ApiException(409, 'No', {}), 409, { code: 'CONFLICT', message: 'No' }],
      [
        new ApiException(503, 'Down'),
        503,
        { code: 'SERVICE_UNAVAILABLE', message: 'Down', id: expect.any(String) },
      ],
      [
        cause,
        422,
        { code: 'VALIDATION_ERROR', message: 'Validation error', details: { violations: [violation] } },
      ],
      [
        new BadRequestException('Import', { cause }),
        400,
        { code: 'VALIDATION_ERROR', message: 'Import', details: { violations: [violation] } },
      ],
    ]) {
      const response = await answer(thrown);
      expect([response.status, response.error]).toEqual([status, error]);
    }
    expect(
      (await answer(new ApiException(401, 'm', undefined, { headers: { 'WWW-Authenticate': 'Bearer' } })))
        .headers['www-authenticate'],
    ).toBe('Bearer');
  });

  it('gives a ValidationException of the user the configured status', async () => {
    expect(
      (await (await thrower({ validation: { status: 400 } }))(new ValidationException([violation]))).status,
    ).toBe(400);
  });

  it('masks and logs whatever else is thrown, an SDK error with a statusCode too', async () => {
    const answer = await thrower();
    const loop = new Error('a');
    loop.cause = new Error('b', { cause: loop });
    const hostile = new Proxy(
      {},
      {
        get: () => {
          throw new Error('no');
        },
      },
    );
    const thrown = [
      'text',
      null,
      undefined,
      5,
      Symbol('s'),
      Object.create(null),
      loop,
      Object.assign(new Error('sdk'), { statusCode: 404, status: 404 }),
      { statusCode: 404, message: 'sdk' },
    ];
    for (const error of thrown) expect((await answer(error)).error.message).toBe('Internal server error');
    expect(logged('error')).toHaveLength(thrown.length);
    expect((await answer(hostile)).status).toBe(500);
  });

  it('sends details with a cycle or a BigInt', async () => {
    const shared = { n: 1n };
    const details = { a: shared, b: shared };
    details.self = details;
    expect((await (await thrower())(new ApiException(400, 'm', details))).error.details).toEqual({
      a: { n: '1' },
      b: { n: '1' },
      self: '[Circular]',
    });
  });

  it('writes RFC 9457', async () => {
    const answer = await thrower({
      errors: { format: 'problem' },
      statusMap: [[TypeError, { status: 409, type: 'https://example.com/clash', details: { a: 1 } }]],
    });
    const clash = await answer(new TypeError('Taken'), '/x?secret=1');
    expect(clash.headers['content-type']).toBe('application/problem+json; charset=utf-8');
    expect(clash.body).toEqual({
      type: 'https://example.com/clash',
      title: 'Conflict',
      status: 409,
      detail: 'Taken',
      instance: '/x',
      code: 'CONFLICT',
      details: { a: 1 },
    });
    expect((await answer(new ValidationException([violation]))).body).toMatchObject({
      type: 'about:blank',
      status: 422,
      errors: [violation],
    });
  });

  it("gives a masked problem the log line's id", async () => {
    const { body } = await (await thrower({ errors: { format: 'problem' } }))(new Error('secret'));
    expect(body).toEqual({
      type: 'about:blank',
      title: 'Internal Server Error',
      status: 500,
      detail: 'Internal server error',
      instance: '/x',
      code: 'INTERNAL_SERVER_ERROR',
      id: expect.any(String),
    });
    expect(logged('error')).toEqual([expect.stringContaining(body.id)]);
  });

  it('hands a custom format the whole ResolvedError', async () => {
    const render = vi.fn(() => ({}));
    const answer = await thrower({ errors: { format: { contentType: 'application/vnd.e+json', render } } });
    const thrown = new ApiException(
      503,
      'Down',
      { a: 1 },
      { code: 'DOWN', headers: { 'Retry-After': '5' }, cause: new ValidationException([violation]) },
    );
    expect((await answer(thrown)).headers['content-type']).toBe('application/vnd.e+json; charset=utf-8');
    expect(render.mock.calls[0][0]).toEqual({
      status: 503,
      code: 'DOWN',
      message: 'Down',
      details: { a: 1 },
      violations: [violation],
      headers: { 'Retry-After': '5' },
      id: expect.any(String),
      error: thrown,
    });
  });

  it('writes a custom format, also as text and from a promise', async () => {
    const answer = await thrower({
      errors: {
        format: {
          contentType: 'text/plain',
          render: async ({ code }, request) => `${request.method} ${code}`,
        },
      },
    });
    expect(await answer(new NotFoundException())).toMatchObject({ status: 404, text: 'GET NOT_FOUND' });
  });

  it('tells onError of every error', async () => {
    const onError = vi.fn();
    const answer = await thrower({ errors: { onError } });
    const thrown = new Error('x');
    await answer(new NotFoundException());
    const { error } = await answer(thrown);
    expect(
      onError.mock.calls.map(([resolved, request]) => [resolved.status, resolved.id, request.method]),
    ).toEqual([
      [404, undefined, 'GET'],
      [500, error.id, 'GET'],
    ]);
    expect(onError.mock.calls[1][0].error).toBe(thrown);
  });

  const throws = () => {
    throw new Error('hook broke');
  };
  describe.each([
    ['throws', throws],
    ['rejects', async () => throws()],
  ])("when the user's code %s", (_, broken) => {
    it.each([
      ['when', { statusMap: [[Error, { status: 409, when: broken }]] }, 500],
      ['message', { statusMap: [[Error, { status: 409, message: broken }]] }, 500],
      ['details', { statusMap: [[Error, { status: 409, details: broken }]] }, 500],
      ['headers', { statusMap: [[Error, { status: 409, headers: broken }]] }, 500],
      ['report', { statusMap: [[Error, { status: 409, report: broken }]] }, 409],
      ['onError', { statusMap: [[Error, 409]], errors: { onError: broken } }, 409],
      ['render', { statusMap: [[Error, 409]], errors: { format: { render: broken } } }, 409],
    ])('in %s, that is logged and the client gets an answer', async (_name, kit, status) => {
      const response = await (await thrower(kit))(new Error('x'));
      expect([response.status, response.body.success]).toEqual([status, false]);
      expect(logged('error').join()).toMatch(/failed\./);
    });
  });

  it('leaves out a header that would split the response', async () => {
    const response = await (
      await thrower()
    )(new ApiException(400, 'm', undefined, { headers: { 'X-A': 'a\r\nX-B: b', 'X-C': 'c' } }));
    expect([
      response.status,
      response.headers['x-a'],
      response.headers['x-b'],
      response.headers['x-c'],
    ]).toEqual([400, undefined, undefined, 'c']);
  });
});
