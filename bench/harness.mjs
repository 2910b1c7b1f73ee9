import { fork, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { join } from 'node:path';

export const SERVER = join(import.meta.dirname, 'server.mjs');
export const ADAPTERS = ['fastify', 'express'];

export async function startServer(adapter, contender, { env, pinned, flags = [] } = {}) {
  const child = fork(SERVER, [adapter, contender], {
    execArgv: flags,
    env: { ...process.env, NODE_ENV: 'production', ...env },
  });
  const died = once(child, 'exit').then(([code]) =>
    Promise.reject(new Error(`${contender} on ${adapter} ended with ${code}.`)),
  );
  died.catch(() => {});
  const next = async () => (await Promise.race([once(child, 'message'), died]))[0];
  const port = await next();
  // Where taskset and two cores exist, the server and the load get one each.
  if (pinned)
    for (const [core, pid] of [child.pid, process.pid].entries())
      spawnSync('taskset', ['-apc', String(core), String(pid)]);
  return {
    port,
    ask: (question) => (child.send(question), next()),
    stop: () => (child.disconnect(), once(child, 'exit')),
  };
}

export function encodeRequest({ method, path, headers = {}, json }) {
  const body = json === undefined ? '' : JSON.stringify(json);
  const all = {
    host: '127.0.0.1',
    'user-agent': 'bench',
    accept: '*/*',
    ...headers,
    ...(body && { 'content-type': 'application/json', 'content-length': Buffer.byteLength(body) }),
  };
  return Buffer.from(
    `${method} ${path} HTTP/1.1\r\n${Object.entries(all)
      .map(([name, value]) => `${name}: ${value}\r\n`)
      .join('')}\r\n${body}`,
  );
}

/** A keep-alive connection with one request in flight. It parses no more than it must, so that the server is the bottleneck. */
export async function openConnection(port) {
  const socket = connect({ port, host: '127.0.0.1', noDelay: true }).setEncoding('latin1');
  await once(socket, 'connect');
  let pending;
  let received = '';
  socket.on('data', (chunk) => {
    received += chunk;
    const start = received.indexOf('\r\n\r\n') + 4;
    if (start < 4 || received.length < start + Number(/content-length: (\d+)/i.exec(received)[1])) return;
    const response = {
      status: Number(received.slice(9, 12)),
      head: received.slice(0, start),
      body: received.slice(start),
    };
    received = '';
    pending.resolve(response);
  });
  socket
    .on('error', () => {})
    .on('close', () => pending?.reject(new Error('The server closed a connection.')));
  return {
    send: (bytes) =>
      new Promise((resolve, reject) => {
        pending = { resolve, reject };
        socket.write(bytes, (error) => error && reject(error));
      }),
    close: () => socket.destroy(),
  };
}

export function quantile(values, q) {
  const sorted = values.toSorted((a, b) => a - b);
  const at = (sorted.length - 1) * q;
  return sorted[Math.floor(at)] + (sorted[Math.ceil(at)] - sorted[Math.floor(at)]) * (at % 1);
}

export const median = (values) => quantile(values, 0.5);

/** "median (first quartile–third quartile)". */
export const withSpread = (values, digits) =>
  `${median(values).toFixed(digits)} (${quantile(values, 0.25).toFixed(digits)}–${quantile(values, 0.75).toFixed(digits)})`;

export function printTable(header, rows) {
  console.log(
    `\n${[header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n')}\n`,
  );
}
