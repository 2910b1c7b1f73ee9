import type { AddressInfo, Server } from 'node:net';
import { API_KEY, DEMO_KEY } from './api-key.guard.js';
import { createApp } from './create-app.js';

async function bootstrap(): Promise<void> {
  const app = await createApp();
  app.enableShutdownHooks();
  await app.listen(process.env.PORT || 3000, '127.0.0.1');

  const { port } = (app.getHttpServer() as Server).address() as AddressInfo;
  const url = `http://127.0.0.1:${port}`;
  console.log(`Books       ${url}/books\nSwagger UI  ${url}/docs\nOpenAPI     ${url}/docs-json`);
  if (API_KEY === DEMO_KEY)
    console.log(`Writes need the header "X-Api-Key: ${DEMO_KEY}". Set API_KEY to change it.`);
}

void bootstrap();
