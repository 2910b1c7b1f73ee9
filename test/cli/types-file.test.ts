import { spawn } from 'node:child_process';
import { readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { integer, MAIN, node, ROOT, string, workspace } from './workspace.js';

const OUT = ['types', '--out', 'api.ts'];

describe('the file of types', () => {
  it('is the same wherever and in whatever order the schemas were written', () => {
    const files = Object.entries({
      'schemas/a/x.json': string,
      'schemas/b/x.json': integer,
      'schemas/c.yaml': '$ref: b/x.json',
    });
    expect(workspace(Object.fromEntries(files)).types()).toBe(
      workspace(Object.fromEntries(files.toReversed())).types(),
    );
  });

  it('fails --check while it is missing or stale, and --check writes nothing', () => {
    const { run, types, write, read, folder } = workspace({ 'schemas/a.json': string });
    expect(run(...OUT, '--check')).toMatchObject({ status: 1, stdout: expect.stringContaining('missing') });
    expect(readdirSync(folder)).toEqual(['schemas']);
    const text = types();
    expect(run(...OUT, '--check').status).toBe(0);
    write('schemas/a.json', integer);
    expect(run(...OUT, '--check')).toMatchObject({ status: 1, stdout: expect.stringContaining('stale') });
    expect(read('api.ts')).toBe(text);
  });

  it('is fresh, and left untouched, after a checkout with CRLF', () => {
    const yaml = 'description: |\n  One\n  Two\ntype: string\n';
    const { run, types, write, folder } = workspace({ 'schemas/a.yaml': yaml });
    write('api.ts', types().replaceAll('\n', '\r\n'));
    write('schemas/a.yaml', yaml.replaceAll('\n', '\r\n'));
    const before = statSync(join(folder, 'api.ts')).mtimeMs;
    expect([run(...OUT, '--check').status, run(...OUT).status]).toEqual([0, 0]);
    expect(statSync(join(folder, 'api.ts')).mtimeMs).toBe(before);
  });

  it('never replaces a file that the command did not write', () => {
    const { run, read } = workspace({ 'schemas/a.json': string, 'api.ts': 'export const mine = 1;' });
    expect(run(...OUT)).toMatchObject({ status: 2, stderr: expect.stringContaining('left alone') });
    expect(read('api.ts')).toBe('export const mine = 1;');
  });

  it.each([['{ "type": '], [{ type: 'text' }]])('stays as it was when a schema is %j', (broken) => {
    const { run, types, write, read } = workspace({ 'schemas/a.json': string });
    const text = types();
    write('schemas/a.json', broken);
    expect(run(...OUT)).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/^schemas\/a.json:\d+:\d+: error/),
    });
    expect(read('api.ts')).toBe(text);
  });

  it('follows the schemas with --watch, through a broken file and a folder that is replaced', async () => {
    const { folder, write, read } = workspace({ 'schemas/a.json': string });
    const child = spawn(process.execPath, [MAIN, ...OUT, '--watch'], { cwd: folder });
    onTestFinished(
      () => new Promise((resolve) => (child.kill() ? child.once('exit', () => resolve()) : resolve())),
    );
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
    const until = (get, text) => expect.poll(get, { timeout: 30_000 }).toContain(text);

    await until(() => output, 'Watching');
    write('schemas/a.json', '{');
    await until(() => output, 'Invalid JSON');
    rmSync(join(folder, 'schemas'), { recursive: true });
    await until(() => output, 'api-kit: ');
    write('schemas/new/b.json', integer);
    await until(() => read('api.ts'), 'export type B = number;');
    expect(read('api.ts')).not.toContain('type A');
  });
});

describe('the sample', () => {
  it('has fresh types', () => {
    expect(node(join(ROOT, 'sample'), MAIN, 'types', '--check')).toMatchObject({
      status: 0,
      stdout: 'src/api.types.ts is up to date.\n',
    });
  });

  it('has no fault in its schemas', () => {
    expect(node(join(ROOT, 'sample'), MAIN, 'check').stdout).toMatch(
      /^Checked \d+ files: 0 errors, 0 warnings/,
    );
  });
});
