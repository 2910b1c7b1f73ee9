// V8 forgets the shape of the objects that `process.nextTick` makes when a full collection finds none alive, and each
// tick is then slower for good. Whether a process has met that at its start depends on the size of its heap, and moves
// its throughput by up to a tenth. One such object is kept, so that every contender runs with the fast ticks.
import { executionAsyncResource } from 'node:async_hooks';

export const keptTick = await new Promise((resolve) =>
  process.nextTick(() => resolve(executionAsyncResource())),
);
