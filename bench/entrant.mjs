import assert from 'node:assert/strict';
import { encodeRequest, openConnection } from './harness.mjs';

const smoke = process.argv.includes('--smoke');
const CONNECTIONS = smoke ? 4 : 64;
/** Microseconds of the server's CPU. */
export const [WARM_UP, TURN] = smoke ? [0, 1000] : [400_000, 25_000];
/** The contenders with no validation. "control" is a second "none": its distance from 1 is the method's noise. */
export const UNCHECKED = ['none', 'control'];

/** Opens a contender's connections. `turn` sends requests, checks each status, and gives the CPU microseconds of one. */
export async function enter(name, server, { request, status, statusOf, refused = [], answer }) {
  const connections = await Promise.all(
    Array.from({ length: CONNECTIONS }, () => openConnection(server.port)),
  );
  if (!UNCHECKED.includes(name)) {
    for (const bad of refused)
      assert.equal((await connections[0].send(encodeRequest(bad))).status, name === 'kit' ? 422 : 400);
    if (answer)
      assert.deepEqual(JSON.parse((await connections[0].send(encodeRequest(request))).body), answer);
  }
  const bytes = encodeRequest(request);
  const expected = statusOf?.[name] ?? status;
  let cost = TURN;
  async function turn() {
    const count = Math.max(Math.ceil(TURN / cost), 16);
    let left = count;
    const before = await server.ask('cpu');
    await Promise.all(
      connections.map(async (connection) => {
        while (left-- > 0) assert.equal((await connection.send(bytes)).status, expected);
      }),
    );
    return ((await server.ask('cpu')) - before) / count;
  }
  const warmUp = async (time) => {
    for (let used = 0; used <= time; used += TURN) cost = Math.min(cost, await turn());
  };
  return { name, turn, warmUp, leave: () => connections.forEach((connection) => connection.close()) };
}
