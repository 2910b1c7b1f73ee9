import { Controller, Module, Post } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ApiKitModule, ApiKitSwagger, MapRequest, ValidatedRequest } from 'nestjs-api-kit';
import { Conflict } from 'nestjs-api-kit/markers';
import { ApiMethodsModule } from 'nestjs-api-kit/methods';
import type { OpenApiContract } from 'nestjs-api-kit/testing';

export type Contract = OpenApiContract;

class EmailTaken extends Error implements Conflict {
  readonly [Conflict] = true;
}

// @ts-expect-error -- the interface demands the brand
export class Unbranded extends Error implements Conflict {}

@Controller('users')
class UsersController {
  @Post()
  create(@MapRequest('user.json') { body }: ValidatedRequest<{ body: { email: string } }>) {
    if (body.email.startsWith('taken')) throw new EmailTaken();
    return body;
  }
}

@Module({
  imports: [ApiKitModule.forRoot(), ApiMethodsModule.register({ path: 'rpc' })],
  controllers: [UsersController],
})
class AppModule {}

void NestFactory.create(AppModule).then(async (app) => {
  ApiKitSwagger.setup('docs', app);
  await app.listen(0, '127.0.0.1');
  console.log(`${await app.getUrl()}/docs`);
});
