// Follows the tutorial as its reader does: writes its listings, runs its commands and compares what they print.

import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { STATUS_CODES } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { installed, listenOnLoopback, nestNew } from '../cli/scaffolds.js';
import { send } from '../support/app.js';
import { root, startProcess } from '../support/server-process.js';
import { blocksOf, read, TUTORIAL } from './pages.js';

const GENERATED = 'src/api.types.ts';

/** What each command of the page starts, as arguments for Node. */
const PROGRAMS = {
  'npx api-kit': [join(root, 'dist/cjs/cli/main.js')],
  'npx tsc': [join(root, 'node_modules/typescript/bin/tsc')],
  'npm test': [join(root, 'node_modules/vitest/vitest.mjs'), 'run'],
  'npm run test:e2e': [join(root, 'node_modules/vitest/vitest.mjs'), 'run', '-c', 'vitest.config.e2e.ts'],
};

const blocks = blocksOf(TUTORIAL);

/** The page's `console` blocks whose command starts like this, each with the output that it shows. */
function transcripts(start) {
  const found = blocks
    .filter(({ language, code }) => language === 'console' && code.startsWith(`$ ${start}`))
    .map(({ code }) => /^\$ (?<command>.*)\n(?<shown>[^]*)$/.exec(code).groups);
  if (found.length === 0) throw new Error(`The tutorial has no command "${start}".`);
  return found;
}

let scaffold;
let project;

function run(command) {
  const [start, program] = Object.entries(PROGRAMS).find(([name]) => command.startsWith(name));
  const args = command.slice(start.length).split(' ').filter(Boolean);
  // Without this run's variables, which would change what Vitest and the kit print, and where they record.
  const env = { PATH: process.env.PATH, NO_COLOR: '1' };
  const child = spawnSync(process.execPath, [...program, ...args], { cwd: project, env, encoding: 'utf8' });
  return { status: child.status, output: child.stdout + child.stderr };
}

/** Runs a command, which must end with `status` and print each line that the page shows. */
function expectAsShown({ command, shown }, status = 0) {
  const result = run(command);
  expect(result.status, result.output).toBe(status);
  for (const line of shown.trimEnd().split('\n')) expect(result.output.split('\n')).toContain(line);
}

beforeAll(async () => {
  // The schematic of `nest new` and a copy of the built kit stand in for the three lines that need the network.
  scaffold = installed(await nestNew({ name: 'shelf', type: 'esm' }));
  project = scaffold.folder;
  const offline = blocks[0].code.split('\n').slice(3).join('\n').replace('npx ', '');
  expect(await scaffold.run('sh', '-ec', offline)).toMatchObject({ status: 0 });
  // `nest new` installs @types/supertest, which this repository does not have.
  scaffold.write('test/supertest.d.ts', "declare module 'supertest';");
  for (const { name, code } of blocks) if (name && name !== GENERATED) scaffold.write(name, code);
  expectAsShown(transcripts('npx api-kit types')[0]);
});

it('finds no fault in the schemas', () => expectAsShown(transcripts('npx api-kit check')[0]));

it('passes the unit test', () => expectAsShown(transcripts('npm test')[0]));

it('shows the types as the command writes them', () => {
  const declarationsOf = (code) => code.replace(/^ *\/\*\*[^]*?\*\/\n/gm, '').match(/^export [^]*?^};$/gm);
  expect(declarationsOf(readFileSync(join(project, GENERATED), 'utf8'))).toEqual(
    expect.arrayContaining(declarationsOf(blocks.find(({ name }) => name === GENERATED).code)),
  );
});

describe('the compiled app', () => {
  let server;
  beforeAll(async () => {
    expect(run('npx tsc --noEmit --incremental false')).toEqual({ status: 0, output: '' });
    listenOnLoopback(scaffold);
    expect(await scaffold.run('npm', 'run', 'build')).toMatchObject({ status: 0 });
    server = await startProcess(['dist/main.js'], { cwd: project });
  });
  afterAll(() => server?.close());

  it.each(transcripts('curl'))('answers $command as shown', async ({ command, shown }) => {
    const [, method, path, json] =
      /^curl -i (?:-X (\w+) )?http:\/\/127\.0\.0\.1:3000(\S+)(?: --json '(.*)')?$/.exec(command);
    const { status, body } = await send(server.url, method ?? (json ? 'POST' : 'GET'), path, {
      json: json && JSON.parse(json),
    });
    const [statusLine, shownBody] = shown.split('\n\n');
    expect([`HTTP/1.1 ${status} ${STATUS_CODES[status]}`, body]).toEqual([statusLine, JSON.parse(shownBody)]);
  });

  it('serves Swagger UI, and documents the responses that the page lists', async () => {
    expect((await send(server.url, 'GET', '/docs')).text).toContain('swagger-ui');
    const { paths } = (await send(server.url, 'GET', '/docs-json')).body;
    const documented = Object.entries(paths).flatMap(([path, operations]) =>
      Object.entries(operations).map(([method, { responses }]) => [
        `${method.toUpperCase()} ${path}`,
        ...Object.keys(responses),
      ]),
    );
    const rows = read(TUTORIAL).match(/^\| `[A-Z]+ \/.*/gm);
    expect(documented).toEqual(rows.map((row) => [...row.matchAll(/`(.*?)`/g)].map(([, text]) => text)));
  });
});

describe('the contract test', () => {
  const [passing, failing] = transcripts('npm run test:e2e');

  it('passes, and covers the document', () => {
    expectAsShown(passing);
    expectAsShown(transcripts('npx api-kit coverage')[0]);
  });

  it('fails after the change that the page makes to the controller', () => {
    const file = join(project, 'src/books/books.controller.ts');
    const original = readFileSync(file, 'utf8');
    onTestFinished(() => writeFileSync(file, original));
    const { code: diff } = blocks.find(({ language }) => language === 'diff');
    const [before, after] = [/^\+.*\n/gm, /^-.*\n/gm].map((lines) =>
      diff.replace(lines, '').replace(/^./gm, ''),
    );
    writeFileSync(file, original.replace(before, after));
    expectAsShown(failing, 1);
  });
});
