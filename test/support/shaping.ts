import { echo, start } from './app.js';

export const object = (properties, rest) => ({ type: 'object', properties, ...rest });

/** Serves a body schema, and gives for each JSON value what the handler got, or else the faults. */
export async function outcomeOf(adapter, schema, kit) {
  const api = await start(adapter, { kit, controllers: [echo('s', schema, { part: 'body' })] });
  return async (json) => {
    const { status, body, faults } = await api.post('/s', { json });
    return status === 200 ? body.body : status === 422 ? faults : status;
  };
}
