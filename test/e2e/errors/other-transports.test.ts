import { once } from 'node:events';
import { createServer } from 'node:net';
import { ApolloDriver } from '@nestjs/apollo';
import { Controller } from '@nestjs/common';
import { GraphQLModule, Query, Resolver } from '@nestjs/graphql';
import { ClientProxyFactory, MessagePattern, RpcException, Transport } from '@nestjs/microservices';
import { lastValueFrom } from 'rxjs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { ADAPTERS, start } from '../../support/app.js';

/** The TCP transport reads port 0 as its default port. */
async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

describe.each(ADAPTERS)('other transports beside %s', (adapter) => {
  const kit = { responses: { envelope: true } };

  it('leaves a GraphQL resolver to GraphQL', async () => {
    @Resolver()
    class Books {
      @Query('title') title() {
        return 'Emma';
      }
      @Query('broken') broken() {
        throw new Error('resolver failed');
      }
    }
    const imports = [
      GraphQLModule.forRoot({
        driver: ApolloDriver,
        typeDefs: 'type Query { title: String, broken: String }',
        playground: false,
      }),
    ];
    const api = await start(adapter, { kit, imports, providers: [Books] });
    const { status, body } = await api.post('/graphql', { json: { query: '{ title broken }' } });
    expect([status, body.data, body.errors[0].message]).toEqual([
      200,
      { title: 'Emma', broken: null },
      'resolver failed',
    ]);
  });

  it('leaves a microservice handler to its transport', async () => {
    @Controller()
    class Messages {
      @MessagePattern('ok') ok() {
        return 1;
      }
      @MessagePattern('refuse') refuse() {
        throw new RpcException('refused');
      }
    }
    const options = { host: '127.0.0.1', port: await freePort() };
    const before = (app) => {
      app.connectMicroservice({ transport: Transport.TCP, options }, { inheritAppConfig: true });
      return app.startAllMicroservices();
    };
    await start(adapter, { kit, controllers: [Messages], before });
    const client = ClientProxyFactory.create({ transport: Transport.TCP, options });
    onTestFinished(() => client.close());
    expect(await lastValueFrom(client.send('ok', {}))).toBe(1);
    await expect(lastValueFrom(client.send('refuse', {}))).rejects.toMatchObject({
      status: 'error',
      message: 'refused',
    });
  });
});
