import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';

/**
 * The process that started the run. Forked workers of Jest, Vitest and Mocha have a channel to it, and those
 * of node:test are told by a variable. `process.send` proves nothing: Jest defines it everywhere.
 */
function runnerPid(): number {
  const forked = isMainThread && (process.connected || process.env.NODE_TEST_CONTEXT !== undefined);
  return forked ? process.ppid : process.pid;
}

/** A container gives each run the same process id, so on Linux the start time tells them apart. */
function startOf(pid: number): string {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
    // The start time is field 22 of proc(5), the 20th after the command name, which may hold spaces.
    return stat.slice(stat.lastIndexOf(')') + 2).split(' ')[19] ?? '';
  } catch {
    return '';
  }
}

/** The same in all workers of one test run, and different in the next run. */
export function runId(): string {
  const pid = runnerPid();
  const run = process.env.API_KIT_COVERAGE_RUN || `${pid} ${startOf(pid)}`;
  return createHash('sha256').update(run).digest('hex').slice(0, 12);
}
