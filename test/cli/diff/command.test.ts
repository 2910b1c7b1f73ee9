import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { MAIN, workspace } from '../workspace.js';
import { carrying, documentOf, json, object, posting, ref, string } from './documents.js';

const title = (maxLength) => object({ title: { ...string, maxLength } }, ['title']);
const versions = { 'old.json': carrying('request', title(200)), 'new.json': carrying('request', title(120)) };

function diff(cwd, args, env = {}, nodeFlags = []) {
  const options = {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, GITHUB_STEP_SUMMARY: '', ...env },
  } as const;
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [...nodeFlags, MAIN, 'diff', ...args],
    options,
  );
  return { status, stdout, stderr };
}

describe('api-kit diff', () => {
  it('shows a break with its example, and exits with 1', () => {
    const { folder } = workspace(versions);
    const { status, stdout } = diff(folder, ['old.json', 'new.json']);
    expect(status).toBe(1);
    expect(stdout.replace(/"\w{4}…/, '"aaaa…')).toBe(
      'POST /books  breaking  body.title: maxLength went from 200 to 120\n' +
        '             was accepted, now refused: {"title":"aaaa…(121)"}\n\n1 breaking, 0 possible, 0 safe.\n',
    );
    expect(JSON.parse(diff(folder, ['old.json', 'new.json', '--format', 'json']).stdout)).toEqual({
      version: 1,
      changes: [
        {
          operation: 'POST /books',
          severity: 'breaking',
          message: 'body.title: maxLength went from 200 to 120',
          example: { title: expect.stringMatching(/^.{121}$/) },
        },
      ],
    });
  });

  it('reads YAML, and loads no Nest', () => {
    const { folder } = workspace({
      ...versions,
      'old.yaml': stringify(versions['old.json']),
      'spy.cjs':
        'process.on("exit", () => console.error(Object.keys(require.cache).filter((file) => file.includes("@nestjs")).length))',
    });
    expect(diff(folder, ['old.json', 'old.yaml'], {}, ['-r', './spy.cjs'])).toEqual({
      status: 0,
      stdout: 'No change for clients.\n',
      stderr: '0\n',
    });
  });

  it('fails on a possible break only when asked to', () => {
    const { folder } = workspace({
      'a.json': carrying('response', { enum: [1] }),
      'b.json': carrying('response', { enum: [1, 2] }),
    });
    expect(diff(folder, ['a.json', 'b.json']).status).toBe(0);
    expect(diff(folder, ['a.json', 'b.json', '--fail-on', 'possible']).status).toBe(1);
  });

  it('keeps names and values as text in the summary of a GitHub step', () => {
    const name = '<b>|`x`\n::error::@all';
    const named = (members) =>
      documentOf({ '/[a](b)': { post: { requestBody: json(object({ [name]: { enum: members } })) } } });
    const { folder, read } = workspace({
      'a.json': named(['<img>', 'b']),
      'b.json': named(['b']),
      'summary.md': 'Earlier',
    });
    const { stdout } = diff(folder, ['a.json', 'b.json', '--format', 'markdown'], {
      GITHUB_STEP_SUMMARY: 'summary.md',
    });
    expect(read('summary.md')).toBe(`Earlier\n${stdout}`);
    const row = stdout.trimEnd().split('\n').at(-1);
    expect(row).toContain('\\<img\\>');
    expect(row.replace(/\\./g, '').replace(/[^|<>`@[\]]/g, '')).toBe('|||<>|');
  });

  it('names the faults that keep an operation from being compared', () => {
    const { folder } = workspace({ ...versions, 'faulty.json': carrying('request', ref('Missing')) });
    const { stdout, stderr } = diff(folder, ['old.json', 'faulty.json']);
    expect(stdout).toContain('possible  not compared in full');
    expect(stderr).toMatch(/faulty\.json:\d+:\d+.*Missing/);
  });

  it.each([
    [['old.json'], 'Name two documents'],
    [['old.json', 'missing.json'], 'The file missing.json does not exist.'],
    [['.', 'new.json'], '. is not a file.'],
    [['swagger.json', 'new.json'], 'is a Swagger 2.0 document'],
    [['old.json', 'cut.json'], 'Invalid JSON'],
    [['old.json', 'new.json', '--format', 'xml'], '--format must be console, markdown or json'],
    [['old.json', 'new.json', '--fail-on', 'safe'], '--fail-on must be breaking or possible'],
    [['main:old.json', 'new.json'], 'git could not read the revision'],
  ])('exits with 2 for %j', (args, words) => {
    const { folder } = workspace({
      ...versions,
      'swagger.json': { swagger: '2.0' },
      'cut.json': '{"openapi":',
    });
    const { status, stdout, stderr } = diff(folder, args);
    expect({ status, stdout, stderr }).toEqual({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining(words),
    });
    expect(stderr).not.toContain('    at ');
  });
});

describe('accepted breaks', () => {
  const shop = (maxLength) => {
    const post = { requestBody: json(ref('Book')) };
    return documentOf(
      { '/books': { post }, '/shelves/{id}': { post } },
      { schemas: { Book: title(maxLength) } },
    );
  };
  const accepting = (...accept) => {
    const { folder } = workspace({
      'a.json': shop(9),
      'b.json': shop(5),
      'api-kit.config.json': { diff: { accept } },
    });
    return diff(folder, ['a.json', 'b.json', '--format', 'json']);
  };

  it('pass, and are listed with their reason', () => {
    const { status, stdout, stderr } = accepting(
      { message: 'title: maxLength', reason: 'None is longer' },
      { operation: 'GET /old', reason: 'Unused' },
    );
    expect(status).toBe(0);
    expect(JSON.parse(stdout).changes).toMatchObject([
      {
        message: expect.stringContaining('(in Book, which also reaches POST /shelves/{id})'),
        operations: ['POST /books', 'POST /shelves/{id}'],
        accepted: 'None is longer',
      },
    ]);
    expect(stderr).toContain('No change fits the accepted break {"operation":"GET /old"}');
  });

  it('do not cover the other operations of a shared change', () => {
    const { status, stdout } = accepting({ operation: 'POST /shelves/{shelf}', reason: 'Internal' });
    expect(status).toBe(1);
    expect(JSON.parse(stdout).changes.map(({ operation, accepted }) => [operation, accepted])).toEqual([
      ['POST /books', undefined],
      ['POST /shelves/{id}', 'Internal'],
    ]);
  });

  it('need a reason, and something to match', () => {
    const { status, stderr } = accepting({ operation: 'POST /books' }, { reason: 'All' });
    expect(status).toBe(2);
    expect(stderr).toMatch(/"diff.accept\[0\].reason" must be[^]*"diff.accept\[1\]" must have/);
  });

  it('do not disturb the other commands', () => {
    const { run } = workspace({
      'schemas/a.json': string,
      'api-kit.config.json': { diff: { accept: [{ message: 'a', reason: 'b' }] } },
    });
    expect([run('check').status, run('types', '--out', 'a.ts').status]).toEqual([0, 0]);
  });
});

describe('a git revision', () => {
  function repository() {
    const project = workspace({
      'api/openapi.yaml': stringify(posting({ requestBody: { $ref: 'parts/new%20book.json' } })),
      'api/parts/new book.json': json({ $ref: '../../shared/book.json' }),
      'shared/book.json': title(200),
    });
    const git = (...args) =>
      execFileSync(
        'git',
        ['-c', 'user.name=Test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false', ...args],
        { cwd: project.folder },
      );
    git('init', '-q');
    git('add', '.');
    git('commit', '-qm', 'First');
    project.write('shared/book.json', title(120));
    return { ...project, git };
  }

  it('is read with the files that it refers to, as they were, and leaves no copy', () => {
    const { folder } = repository();
    const TMPDIR = join(folder, 'tmp');
    mkdirSync(TMPDIR);
    for (const path of ['openapi.yaml', './openapi.yaml', 'api/openapi.yaml']) {
      const { status, stdout } = diff(join(folder, 'api'), [`HEAD:${path}`, 'openapi.yaml'], { TMPDIR });
      expect([status, stdout]).toEqual([1, expect.stringContaining('maxLength went from 200 to 120')]);
    }
    expect(readdirSync(TMPDIR)).toEqual([]);
  });

  it('reaches no shell, and passes as no option', () => {
    const { folder, git } = repository();
    git('branch', 'a;$(>made)&b');
    expect(diff(folder, ['a;$(>made)&b:api/openapi.yaml', 'HEAD:api/openapi.yaml']).status).toBe(0);
    for (const revision of ['--output=made', 'HEAD; touch made', 'HEAD\nHEAD'])
      expect(diff(folder, ['--', `${revision}:api/openapi.yaml`, 'api/openapi.yaml'])).toMatchObject({
        status: 2,
        stderr: expect.stringContaining('revision'),
      });
    expect(readdirSync(folder).filter((name) => name.startsWith('made'))).toEqual([]);
  });

  it('is named when it lacks the file, or the file is no document', () => {
    const { folder } = repository();
    expect(diff(folder, ['HEAD:none.json', 'api/openapi.yaml'])).toMatchObject({
      status: 2,
      stderr: 'api-kit: The revision "HEAD" has no file none.json.\n',
    });
    expect(diff(folder, ['HEAD:shared/book.json', 'api/openapi.yaml']).stderr).toContain(
      'but HEAD:shared/book.json has no "openapi" field',
    );
  });
});
