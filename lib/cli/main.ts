#!/usr/bin/env node
import { run } from './run.js';

// A reader such as `head` may leave early, which is no failure of the command.
process.stdout.on('error', (cause: NodeJS.ErrnoException) => {
  if (cause.code !== 'EPIPE') throw cause;
});

void run(process.argv.slice(2)).then((code) => (process.exitCode = code));
