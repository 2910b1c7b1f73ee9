import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { run as runCommand } from '../../lib/cli/run.js';
import { documentOf, load, petsFile, tempFolder } from './documents.js';

const version1 = join(import.meta.dirname, 'fixtures/coverage-v1');
const fileName = readdirSync(version1)[0];
const deleted = { method: 'DELETE', path: '/pets/1', status: 204 };
const refused = { method: 'GET', path: '/pets/1', status: 404, body: { title: 'No' } };

async function run(...args) {
  const [out, err] = [process.stdout, process.stderr].map((stream) =>
    vi.spyOn(stream, 'write').mockReturnValue(true),
  );
  vi.spyOn(console, 'log').mockImplementation((text) => process.stdout.write(`${text}\n`));
  vi.spyOn(console, 'error').mockImplementation((...words) => process.stderr.write(`${words.join(' ')}\n`));
  const code = await runCommand(['coverage', ...args]);
  const result = { code, out: out.mock.calls.join(''), err: err.mock.calls.join('') };
  vi.restoreAllMocks();
  return result;
}
const merged = async (...folders) => JSON.parse((await run(...folders, '--format', 'json')).out).documents;

beforeEach(() => void vi.stubEnv('GITHUB_STEP_SUMMARY', ''));
afterEach(() => void vi.unstubAllEnvs());

describe('coverage()', () => {
  it('counts valid responses, by operation and by documented status', async () => {
    const pets = await load(petsFile);
    for (const response of [deleted, deleted, refused, { method: 'POST', path: '/pets', status: 201 }])
      pets.validateResponse(response);
    pets.validateRequest({ method: 'POST', path: '/pets', body: { name: 'Rex', password: 'x' } });
    expect(pets.coverage()).toEqual({
      name: 'Pets',
      operations: { covered: 2, total: 3, percent: 66.6 },
      statuses: { covered: 2, total: 4, percent: 50 },
      uncovered: ['POST /pets'],
      details: [
        { operation: 'POST /pets', covered: [], missing: ['201'] },
        { operation: 'GET /pets/{id}', covered: ['4XX'], missing: ['200'] },
        { operation: 'DELETE /pets/{id}', covered: ['204'], missing: [] },
      ],
    });
  });

  it('asks for a default status only where it is the only one', async () => {
    const item = { get: { responses: { default: {} } }, put: { responses: { 204: {}, default: {} } } };
    const { details } = (await load(documentOf({ '/a': item }))).coverage();
    expect(details.map(({ missing }) => missing)).toEqual([['default'], ['204']]);
  });
});

describe('the recorded files', () => {
  it('are merged by the name of the document', async () => {
    const coverageDir = tempFolder();
    (await load(petsFile, { coverageDir })).validateResponse(deleted);
    (await load(petsFile, { coverageDir })).validateResponse(refused);
    await load(petsFile, { coverageDir, name: 'Untouched' });
    expect(await merged(coverageDir)).toMatchObject([
      { name: 'Pets', uncovered: ['POST /pets'] },
      { name: 'Untouched', operations: { percent: 0 } },
    ]);
  });

  it("of an earlier run are removed, and the user's own files are not", async () => {
    const coverageDir = tempFolder({ 'notes.jsonl': 'mine' });
    vi.stubEnv('API_KIT_COVERAGE_RUN', 'first');
    (await load(petsFile, { coverageDir, name: 'Old' })).validateResponse(deleted);
    vi.stubEnv('API_KIT_COVERAGE_RUN', 'second');
    await load(petsFile, { coverageDir });
    expect(await merged(coverageDir)).toMatchObject([{ name: 'Pets', operations: { covered: 0 } }]);
    await run(coverageDir, '--clear');
    expect(readdirSync(coverageDir)).toEqual(['notes.jsonl']);
  });

  it('go to API_KIT_COVERAGE_DIR, which git ignores, and start afresh when it is cleared', async () => {
    const folder = join(tempFolder(), 'new');
    vi.stubEnv('API_KIT_COVERAGE_DIR', folder);
    const pets = await load(petsFile, { coverageDir: undefined });
    pets.validateResponse(refused);
    await run('--clear');
    pets.validateResponse(deleted);
    expect(await merged()).toMatchObject([{ uncovered: ['POST /pets', 'GET /pets/{id}'] }]);
    expect(readFileSync(join(folder, '.gitignore'), 'utf8')).toBe('*\n');
  });

  it('name the remedy when they cannot be written', async () => {
    await expect(load(petsFile, { coverageDir: join(tempFolder({ a: '' }), 'a') })).rejects.toThrow(
      'Set the option coverageDir',
    );
  });

  it('of several folders are merged, and a line that was cut off is passed over', async () => {
    const heading = readFileSync(join(version1, fileName), 'utf8').split('\n')[0];
    const shard = tempFolder({
      [fileName]: `${heading}\n{"operation":"DELETE /pets/{id}","status":"204"}\n{"oper`,
    });
    expect(await merged(version1, shard)).toMatchObject([{ uncovered: [] }]);
  });

  it.each([
    ['of a later format', '{"version":2}\n', 'has format version 2'],
    ['damaged', 'what\n', ':1 is damaged'],
    [
      'at odds with their heading',
      '{"version":1,"name":"a","operations":{}}\n{"operation":"x"}\n',
      ':2 is damaged',
    ],
  ])('are refused when they are %s', async (_, text, message) => {
    expect(await run(tempFolder({ [fileName]: text }))).toMatchObject({
      code: 2,
      err: expect.stringContaining(message),
    });
  });
});

describe('api-kit coverage', () => {
  it('reports files of format version 1 on the console', async () => {
    const out = `Pets: operations 2/3 (66.6%), statuses 2/4 (50%)
  ✓ POST /pets         201
  ~ GET /pets/{id}     200, missing 4XX
  ✗ DELETE /pets/{id}  missing 204
`;
    expect(await run(version1)).toEqual({ code: 0, out, err: '' });
  });

  it('fails below a minimum and passes at it', async () => {
    expect(await run(version1, '--min', '67')).toMatchObject({
      code: 1,
      err: 'api-kit coverage: Pets: 66.6% of the operations are covered, below the minimum of 67%.\n',
    });
    expect((await run(version1, '--min=66.66', '--min-statuses=50')).code).toBe(0);
    expect((await run(version1, '--min-statuses=51')).code).toBe(1);
  });

  it('fails when a folder has no data', async () => {
    expect(await run(version1, join(tempFolder(), 'none'))).toMatchObject({
      code: 1,
      err: expect.stringContaining('No coverage was recorded'),
    });
  });

  it('writes a report to a file and appends Markdown to the step summary, also when it fails', async () => {
    const [summary, out] = ['summary.md', 'reports/coverage.json'].map((name) => join(tempFolder(), name));
    writeFileSync(summary, 'Before');
    vi.stubEnv('GITHUB_STEP_SUMMARY', summary);
    expect((await run(version1, '--format=json', '--out', out, '--min=100')).out).toMatch(
      /^Pets: operations/,
    );
    expect(JSON.parse(readFileSync(out, 'utf8'))).toMatchObject({
      version: 1,
      documents: [{ name: 'Pets' }],
    });
    expect(readFileSync(summary, 'utf8')).toMatch(
      /^Before\n### Contract coverage: Pets\n.*\| 🟡 \| GET \/pets\/\{id\} \| 200 \| 4XX \|/s,
    );
  });

  it("escapes the user's text", async () => {
    const coverageDir = tempFolder();
    await load(documentOf({ '/a|b/[c](d)': { get: {} } }), { coverageDir, name: '<b>*x*\n::error::' });
    const { out } = await run(coverageDir, '--format=markdown');
    expect(out).toContain('### Contract coverage: \\<b\\>\\*x\\* \\:\\:error\\:\\:\n');
    expect(out).toContain('| GET /a\\|b/\\[c\\](d) |');
    expect((await run(coverageDir)).out).not.toMatch(/^::error/m);
  });

  it('ends with 2, and not as if too little were covered, when the report cannot be written', async () => {
    expect(await run(version1, '--out', tempFolder())).toMatchObject({
      code: 2,
      err: expect.stringContaining('EISDIR'),
    });
  });

  it.each([
    ['--min', '--min needs a value'],
    ['--min=', '--min needs a value'],
    ['--min=x', 'from 0 to 100, not "x"'],
    ['--min=101', 'from 0 to 100, not "101"'],
    ['--min=100 --min=0', '--min can be given only once'],
    ['--format=xml', 'console, markdown or json'],
    ['--formt=json', 'Did you mean "--format"?'],
    ['--clear --min=1', '--clear takes no other option'],
  ])('ends with 2 on %s', async (args, message) => {
    const file = join(tempFolder({ [fileName]: '' }), fileName);
    expect(await run(join(file, '..'), ...args.split(' '))).toMatchObject({
      code: 2,
      out: '',
      err: expect.stringContaining(message),
    });
    expect(existsSync(file)).toBe(true);
  });

  it('explains itself', async () => {
    expect(await run('--help')).toMatchObject({ code: 0, out: expect.stringContaining('--min <percent>') });
  });
});
