import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { expect, it, onTestFinished, vi } from 'vitest';
import { probeCommand } from '../../../lib/cli/probe.command.js';
import { MAIN, node, ROOT, workspace } from '../../cli/workspace.js';
import { documentOf, json, KEY, ORDERS, serveFunction, serveOrders } from './orders.js';

/** Runs the built command without blocking this process, which has the server. */
function run(document, ...args) {
  const { folder } = workspace({ 'api.json': document });
  return new Promise((resolve) =>
    execFile(
      process.execPath,
      [MAIN, 'probe', 'api.json', ...args],
      { cwd: folder, env: {} },
      (error, stdout, stderr) =>
        resolve({ status: error?.code ?? 0, stdout, stderr, files: readdirSync(folder) }),
    ),
  );
}

it('exits with 0 for a sound server, and leaves no file', async () => {
  const { url } = await serveOrders();
  expect(await run(ORDERS, '--url', url, '--header', `X-Key: ${KEY}`, '--seed', '4', '--runs', '2')).toEqual({
    status: 0,
    stdout: expect.stringMatching(
      /^4 of 4 operations passed, 0 skipped, 0 failures\. \d+ requests, seed 4\.\n$/,
    ),
    stderr: '',
    files: ['api.json'],
  });
});

it('exits with 1 for a failure, and writes JSON or JUnit in which text stays text', async () => {
  const { url } = await serveFunction(({ url }, response) =>
    url === '/c/7'
      ? void response.writeHead(500).end('<b>\0\x1b[2J\n::error::')
      : [url === '/a' ? 200 : 404, {}],
  );
  const get = { responses: { default: json({}) } };
  const parameters = [{ name: 'id', in: 'path', required: true, schema: { type: 'integer' } }];
  const document = documentOf({ '/a': { get }, '/b&': { get }, '/c/{id}': { get, parameters } });
  const as = (format) => run(document, '--url', url, '--value', 'id=7', '--format', format);
  const [asJson, asXml, asText] = [await as('json'), await as('junit'), await as('console')];
  expect([asJson.status, asXml.status, asText.status]).toEqual([1, 1, 1]);
  expect(JSON.parse(asJson.stdout)).toMatchObject({
    version: 1,
    ok: false,
    failures: [{ operation: 'GET /c/{id}', check: 'serverError' }],
  });
  expect(asXml.stdout).toContain('tests="3" failures="1" skipped="1"');
  expect(asXml.stdout).toContain('name="GET /b&#38;"><skipped');
  expect(asXml.stdout).toContain('Answer: 500 &#60;b&#62; [2J ::error::');
  expect(asText.stdout).toContain('Answer: 500 <b> [2J ::error::');
});

it.each([
  [['--runs', 'many'], '--runs must be a whole number'],
  [['--header', KEY], '--header must be written as <name: value>'],
  [['--exclude', '/order'], 'No operation matches "/order"'],
])('exits with 2 for %j', async (args, message) => {
  const { url, received } = await serveOrders();
  expect(await run(ORDERS, '--url', url, ...args)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`api-kit: ${message}`),
  });
  expect(received).toEqual([]);
});

it('shows progress on a terminal, and clears it', async () => {
  const { url } = await serveOrders();
  const { isTTY } = process.stderr;
  const [write, log] = [
    vi.spyOn(process.stderr, 'write').mockReturnValue(true),
    vi.spyOn(console, 'log').mockReturnValue(),
  ];
  process.stderr.isTTY = true;
  vi.stubEnv('API_KIT_COVERAGE_DIR', '');
  onTestFinished(() => {
    process.stderr.isTTY = isTTY;
    for (const spy of [write, log]) spy.mockRestore();
    vi.unstubAllEnvs();
  });
  await probeCommand([
    `${workspace({ 'api.json': ORDERS }).folder}/api.json`,
    '--url',
    url,
    '--include',
    'GET /orders',
  ]);
  expect(write.mock.calls.at(-2)[0]).toMatch(/0\/1 operations, \d+ requests {2}GET \/orders$/);
  expect(write.mock.calls.at(-1)[0]).toBe('\r\x1b[K');
});

it('is not loaded by an app, and loads no Nest itself', () => {
  const loadedBy = (entry) =>
    node(
      ROOT,
      '-p',
      `require('./dist/cjs/${entry}.js'), Object.keys(require.cache).join()`,
    ).stdout.replaceAll(ROOT, '');
  expect(loadedBy('index')).toMatch(/^(?!.*(generation|probe)\/).*api-kit\.module/);
  expect(loadedBy('testing/index')).toMatch(/^(?!.*(@nestjs|\/nest\/)).*generation\//);
});
