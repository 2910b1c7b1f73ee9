// One contender on one adapter. It tells its parent its port, and on request its CPU time, health or profile.
import { Session } from 'node:inspector/promises';
import { createContender } from './contender.mjs';

const [adapter, name] = process.argv.slice(2);

const counts = { unhandled: 0, logged: 0 };
process.on('unhandledRejection', () => counts.unhandled++);
const logger = { log() {}, warn: console.warn, error: () => counts.logged++ };

const app = await createContender(name, adapter, logger);
if (process.env.NAME_WORKER)
  app
    .getHttpServer()
    .prependListener('request', (_, response) => response.setHeader('x-worker', process.pid));
// A connection waits while other routes and contenders are measured, for far longer than Node's five seconds.
Object.assign(app.getHttpServer(), { keepAliveTimeout: 0, headersTimeout: 0, requestTimeout: 0 });
await app.listen(0, '127.0.0.1');

const profiler = new Session();
const ANSWERS = {
  cpu() {
    const { user, system } = process.cpuUsage();
    return user + system;
  },
  health() {
    globalThis.gc();
    return { heap: process.memoryUsage().heapUsed, ...counts };
  },
  async 'start profile'() {
    profiler.connect();
    await profiler.post('Profiler.enable');
    await profiler.post('Profiler.setSamplingInterval', { interval: 250 });
    return profiler.post('Profiler.start');
  },
  async profile() {
    const { profile } = await profiler.post('Profiler.stop');
    profiler.disconnect();
    return profile;
  },
};
process.on('message', async (question) => process.send(await ANSWERS[question]()));
process.on('disconnect', () => process.exit());
process.send(app.getHttpServer().address().port);
